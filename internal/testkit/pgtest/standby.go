package pgtest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
)

// Standby starts a copy of the cluster that follows it.
func (c *Cluster) Standby(ctx context.Context) (*Cluster, error) {
	return create(ctx, *c, "pg_basebackup", "--no-sync", "--checkpoint=fast", "--write-recovery-conf", "--dbname", c.URL("postgres"))
}

// SwitchTo shuts the cluster down cleanly, promotes its standby, and starts again as the standby of that one.
func (c *Cluster) SwitchTo(ctx context.Context, standby *Cluster) error {
	if _, err := c.Run(ctx, "postgres", fmt.Sprintf("alter system set primary_conninfo = '%s'", standby.URL("postgres"))); err != nil {
		return err
	}
	if err := c.awaitStandby(ctx); err != nil {
		return err
	}
	if err := c.control(ctx, "stop"); err != nil {
		return err
	}
	if err := standby.control(ctx, "promote"); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(c.folder, "data", "standby.signal"), nil, 0o644); err != nil {
		return err
	}
	return c.control(ctx, "start")
}

// awaitStandby returns once one is connected. A clean shutdown then sends it all that is left.
func (c *Cluster) awaitStandby(ctx context.Context) error {
	_, err := c.Run(ctx, "postgres", `set statement_timeout = '30s';
do $$ begin
  while not exists (select from pg_stat_replication where state = 'streaming') loop
    perform pg_sleep(0.02), pg_stat_clear_snapshot();
  end loop;
end $$`)
	return err
}
