// Package generate makes seeded instances of known families. Each generator is
// a struct of parameters; the same parameters always give the same instance.
package generate
