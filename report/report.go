package report

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/internal/check"
	"github.com/ordo/ordo/internal/jsondoc"
)

// Report is an instance with its solution, or with several to compare.
type Report struct {
	Instance  ordo.Instance
	Solutions []*ordo.Solution
}

// Format is a way to write a report.
type Format struct {
	Name string

	files []string // the extensions, or whole file names, that stand for it
	write func(io.Writer, Report) error
}

var formats = []Format{
	{Name: "text", files: []string{".txt", ".text"}, write: writeText},
	{Name: "json", files: []string{".json", ".jsonl", ".ndjson"}, write: writeJSON},
}

// Formats lists the names of the formats.
func Formats() (names []string) {
	for _, f := range formats {
		names = append(names, f.Name)
	}
	return names
}

// Named returns the format with the given name.
func Named(name string) (Format, error) {
	if i := slices.Index(Formats(), name); i >= 0 {
		return formats[i], nil
	}
	return Format{}, check.Unknown("format", name, Formats())
}

// ForFile returns the format that a file's name stands for.
func ForFile(path string) (Format, bool) {
	name := strings.ToLower(filepath.Base(path))
	for _, f := range formats {
		if slices.Contains(f.files, filepath.Ext(name)) || slices.Contains(f.files, name) {
			return f, true
		}
	}
	return Format{}, false
}

// Write writes the report. Its solutions must be valid for its instance.
func (f Format) Write(w io.Writer, r Report) error { return f.write(w, r) }

func writeJSON(w io.Writer, r Report) error {
	for _, solution := range r.Solutions {
		if err := jsondoc.WriteLine(w, solution); err != nil {
			return err
		}
	}
	return nil
}
