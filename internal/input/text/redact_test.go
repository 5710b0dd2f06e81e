package text_test

import (
	"strings"
	"testing"

	"github.com/ordo/ordo/internal/input/text"
)

func TestRedactHidesSecrets(t *testing.T) {
	for command := range strings.Lines(`psql postgres://etl:hush@db/shop
psql "postgres://etl:a@hush/hush@db/shop?sslmode=require"
psql postgres://etl:hush
redis-cli -u redis://:hush@cache
psql "host=db password=hush" -c 'select 1'
PGPASSWORD='a hush' psql
cd /srv && X=hush ./run
env db_pass=hush ./run
mysqldump -uroot -phush shop
mysql -u root -p'a hush'
run --password hush
run --password="a hush"
run --api-key hush --token=hush
sshpass -p hush ssh db
mongodump -h db -p hush
redis-cli -h cache -a hush save
curl -H "Authorization: Bearer hush" example.com
curl -H 'X-Custom: hush' example.com
http example.com Authorization:hush
curl -su admin:hush example.com
curl --user "admin:a hush" example.com
curl -fsS https://example.com/hush
curl example.com/ping/hush
curl -d '{"api_key":"hush"}' example.com
curl -d "{\"token\": \"hush\"}" example.com
curl -d user=a\&pw=hush example.com
git pull https://hush@example.com
sqlplus -s scott/hush@db
lftp -u me,hush example.com
smbclient -U me%hush //files/x
openssl enc -pass pass:hush
echo hush | sudo -S run
psql -c "alter role a password 'hush'"
run # the password is hush
run hush0123456789abcdef0123456789abcdef
run ghp_A1b2C3d4E5f6G7h8I9j0hush`) {
		if got := text.Redact(strings.TrimSpace(command)); strings.Contains(got, "hush") || text.Redact(got) != got {
			t.Errorf("%q gave %q, and then %q", command, got, text.Redact(got))
		}
	}
}

func TestRedactKeepsWhatTellsCommandsApart(t *testing.T) {
	for _, command := range []string{
		`/opt/etl/refresh_tokens.sh >> /var/log/auth.log 2>&1`, `mkdir -p /tmp/x && psql -p 5433 -c "refresh materialized view daily_sales_2024"`,
		`cd / && run-parts --report /etc/cron.hourly`, `find /tmp -mtime +7 -delete`, `php artisan auth:clear-resets`, `tar -czf /backup/www.tgz /var/www`,
	} {
		if got := text.Redact(command); got != command {
			t.Errorf("%q gave %q", command, got)
		}
	}
}
