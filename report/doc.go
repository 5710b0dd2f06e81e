// Package report writes solutions for people and for other programs.
//
// Ids are users' text. Every format quotes them, so that none is ever run or
// taken for markup.
package report
