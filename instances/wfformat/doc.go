// Package wfformat reads a WfCommons workflow, of WfFormat 1.0 to 1.5, as a graph.
package wfformat
