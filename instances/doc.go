// Package instances reads and writes instances and solutions, and holds the
// built-in instances.
//
// Every error about the input begins with its place: the source and, where it
// is known, the line and column.
package instances
