package execute

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ordo/ordo/internal/output/shell"
)

// identify goes by the files alone, if there are any: a command may well be mended between a run and its resumption.
func (c *commands) identify(context.Context) (identity, error) {
	found := identity{objects: map[string]string{}}
	for id, t := range c.scripts {
		found.objects[id] = t.Digest()
	}
	return found, nil
}

// fileOf returns the script of a task. Where its own file would not do, one is written to the state folder.
func (c *commands) fileOf(id string) (string, error) {
	t := c.scripts[id]
	if t == nil {
		return "", nil
	}
	text, err := t.Standalone()
	if err != nil || text == "" {
		return t.File, err
	}
	if !shell.TakesFile(c.options.Command) {
		if len(t.Preamble) > 0 {
			return "", fmt.Errorf("%s needs the setting at %s, which only a command with {file} is given", id, t.Preamble[0].Place())
		}
		return "", nil
	}
	path := filepath.Join(c.folder, "scripts", fileName(id)+".sql")
	if c.options.DryRun != nil {
		return path, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", runError(err)
	}
	return path, runError(os.WriteFile(path, []byte(text), 0o600))
}
