// Ordo holds the project's commands under one name.
//
// Usage:
//
//	ordo status [--state DIR] [--max-age TIME]
//
// See docs/apply.md, or ordo --help.
package main
