package pgtest

import (
	"path/filepath"
	"testing"
)

// WithCron is [ForTest] with pg_cron in the database postgres, and skips the test without that.
// Jobs run in background workers, so that they open no connection.
func WithCron(t *testing.T) *Cluster {
	t.Helper()
	if found, _ := filepath.Glob("/usr/share/postgresql/*/extension/pg_cron.control"); found == nil {
		t.Skip("pg_cron is not installed (Debian's package is postgresql-15-cron)")
	}
	cluster := ForTest(t, "shared_preload_libraries=pg_cron", "cron.use_background_workers=on")
	Database{t, cluster, "postgres"}.SQL("create extension pg_cron")
	return cluster
}
