package dbt

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/ordo/ordo/internal/check"
	"github.com/ordo/ordo/internal/jsondoc"
	"github.com/ordo/ordo/internal/text"
)

const projectFile = "dbt_project.yml"

var targetPath = regexp.MustCompile(`(?m)^target-path:\s*["']?([^"'#\r\n]*[^"'#\s])`)

// Manifest returns the path of the manifest of a project folder or a target folder.
func Manifest(folder string) (string, error) {
	target := "target"
	if project, err := os.ReadFile(filepath.Join(folder, projectFile)); err == nil {
		if match := targetPath.FindSubmatch(project); match != nil {
			target = string(match[1])
		}
	}
	if !filepath.IsAbs(target) {
		target = filepath.Join(folder, target)
	}
	for _, path := range []string{filepath.Join(folder, "manifest.json"), filepath.Join(target, "manifest.json")} {
		if _, err := os.Stat(path); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("%s: this folder has no manifest.json, and neither has %s; in a dbt project, run dbt docs generate first", folder, target)
}

// projectOf returns the project folder at or shortly above a target folder, or "".
func projectOf(target string) string {
	folder, err := filepath.Abs(target)
	for up := 0; err == nil && up < 3; up, folder = up+1, filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, projectFile)); err == nil {
			return folder
		}
	}
	return ""
}

// pickFile reads the fields of T from a file, and reports whether there is one.
func pickFile[T any](folder, name string, target *T) (found bool, _ error) {
	if folder == "" {
		return false, nil
	}
	path := filepath.Join(folder, name)
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	defer file.Close()
	content, err := check.ReadAll(text.NewReader(file))
	if err != nil {
		return false, check.AtLine(path, 0, err)
	}
	return true, jsondoc.Pick(jsondoc.Whole(content, path), target)
}

// readSizes returns the sizes above 0 in catalog.json, in bytes. Each warehouse
// has its own name for them.
func readSizes(folder string) (sizes map[string]float64, found bool, _ error) {
	type entry struct {
		Stats map[string]struct {
			Value jsontext.Value `json:"value"`
		} `json:"stats"`
	}
	var catalog struct {
		Nodes   map[string]entry `json:"nodes"`
		Sources map[string]entry `json:"sources"`
	}
	found, err := pickFile(folder, "catalog.json", &catalog)
	sizes = map[string]float64{}
	for _, entries := range []map[string]entry{catalog.Nodes, catalog.Sources} {
		for id, e := range entries {
			for _, key := range []string{"size", "bytes", "num_bytes"} {
				value := strings.TrimSuffix(strings.Trim(string(e.Stats[key].Value), `"`), " bytes")
				if size, err := strconv.ParseFloat(value, 64); err == nil && size > 0 && check.IsQuantity(size) {
					sizes[id] = size
				}
			}
		}
	}
	return sizes, found, err
}

// readDurations returns the seconds of each node that run_results.json saw
// built, and a note if that file's times are not build times.
func readDurations(folder string) (durations map[string]float64, note string, _ error) {
	var run struct {
		Args struct {
			Which string `json:"which"`
			Empty bool   `json:"empty"`
		} `json:"args"`
		Results []struct {
			ID      string  `json:"unique_id"`
			Status  string  `json:"status"`
			Seconds float64 `json:"execution_time"`
		} `json:"results"`
	}
	if found, err := pickFile(folder, "run_results.json", &run); !found || err != nil {
		return nil, "", err
	}
	if run.Args.Empty || !slices.Contains([]string{"run", "build", "seed", "snapshot", "retry"}, run.Args.Which) {
		return nil, fmt.Sprintf("run_results.json is from %q, not from a real run, so its times were not used", run.Args.Which), nil
	}
	durations = map[string]float64{}
	for _, result := range run.Results {
		if result.Status == "success" {
			durations[result.ID] = result.Seconds
		}
	}
	return durations, "", nil
}
