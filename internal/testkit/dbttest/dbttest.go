// Package dbttest sets up projects for a real dbt on a private PostgreSQL cluster, for tests and benchmarks.
package dbttest

import (
	"bufio"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/ordo/ordo/internal/testkit/pgtest"
)

// Python returns the interpreter of the dbt on the PATH, and turns dbt's telemetry off.
func Python() (string, error) {
	missing := errors.New("dbt-core with dbt-postgres is not on the PATH")
	path, err := exec.LookPath("dbt")
	if err != nil {
		return "", missing
	}
	script, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer script.Close()
	first, _ := bufio.NewReader(script).ReadString('\n')
	words := strings.Fields(strings.TrimPrefix(first, "#!"))
	if !strings.HasPrefix(first, "#!") || !strings.Contains(first, "python") {
		return "", missing
	}
	return words[len(words)-1], errors.Join(os.Setenv("DO_NOT_TRACK", "1"), os.Setenv("DBT_SEND_ANONYMOUS_USAGE_STATS", "false"))
}

// Write adds files to a project named shop, with a profile for a database and, unless it has one, a dbt_project.yml.
func Write(folder string, cluster *pgtest.Cluster, database string, files map[string]string) error {
	all := map[string]string{"profiles.yml": fmt.Sprintf(
		"shop: {target: t, outputs: {t: {type: postgres, host: %q, port: 5432, user: postgres, password: '', dbname: %s, schema: public, threads: 2}}}\n",
		cluster.Socket(), database)}
	project, err := os.ReadFile(filepath.Join(folder, "dbt_project.yml"))
	if err != nil {
		project = []byte("name: shop\nprofile: shop\nversion: '1.0'\nconfig-version: 2\nmodels: {+materialized: table}\n")
	}
	if all["dbt_project.yml"] = string(project); !strings.Contains(string(project), "flags:") {
		all["dbt_project.yml"] += "\nflags: {require_resource_names_without_spaces: false}\n" // as it was before dbt 1.10
	}
	maps.Copy(all, files)
	for name, content := range all {
		path := filepath.Join(folder, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o600)); err != nil {
			return err
		}
	}
	return declarePackages(folder)
}

// declarePackages lists what lies in dbt_packages, since dbt 1.12 refuses a package that is not declared.
func declarePackages(folder string) error {
	packages, _ := os.ReadDir(filepath.Join(folder, "dbt_packages"))
	if len(packages) == 0 {
		return nil
	}
	list := []byte("packages:\n")
	for _, p := range packages {
		list = fmt.Appendf(list, "  - local: %q\n", "dbt_packages/"+p.Name())
	}
	return os.WriteFile(filepath.Join(folder, "packages.yml"), list, 0o600)
}
