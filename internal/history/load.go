package history

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/text"
	"github.com/ordo/ordo/internal/output/human"
)

// LoadRuns gathers the runs in state folders, histories and dbt's run_results.json files.
func LoadRuns(paths []string) (_ *Runs, notes []string, _ error) {
	sources := make([][]Record, len(paths))
	for i, path := range paths {
		records, found, err := Load(path)
		if err != nil {
			return nil, nil, err
		}
		sources[i], notes = records, append(notes, found...)
	}
	return NewRuns(sources...), notes, nil
}

// Load returns the records of a state folder, a history, a run_results.json or a folder that holds one, or of Airflow's task instances.
func Load(path string) (records []Record, notes []string, _ error) { return LoadFor(path, nil) }

// LoadFor is [Load] for a graph with these tasks. They tell which of Airflow's DAGs are meant.
func LoadFor(path string, tasks []string) (records []Record, notes []string, _ error) {
	path, err := locate(path)
	if err != nil {
		return nil, nil, err
	}
	content, err := readText(path)
	if err != nil {
		return nil, nil, err
	}
	if IsTaskInstances(content) {
		return readTaskInstances(content, path, tasks)
	}
	if bytes.Contains(content, []byte(`"results"`)) && bytes.Contains(content, []byte(`"args"`)) {
		return readRunResults(content, path)
	}
	lines, damaged, err := parse(content, path)
	switch {
	case err == nil && damaged > 0 && lines == nil:
		err = fmt.Errorf("%s: this is neither a history of ordo apply nor a run_results.json of dbt, nor Airflow's task instances with task_id and duration", path)
	case damaged > 0:
		notes = append(notes, fmt.Sprintf("%s passed over in %s", human.Count(damaged, "damaged line"), path))
	}
	return (&Log{lines: lines}).Records(), notes, err
}

func locate(path string) (string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return path, err
	}
	for _, name := range []string{FileName, RunResults} {
		if _, err := os.Stat(filepath.Join(path, name)); err == nil {
			return filepath.Join(path, name), nil
		}
	}
	return "", fmt.Errorf("%s: this folder has neither %s nor %s", path, FileName, RunResults)
}

func readText(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := check.ReadAll(text.NewReader(file))
	if err != nil {
		return nil, check.AtLine(path, 0, err)
	}
	return content, nil
}
