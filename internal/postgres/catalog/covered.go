package catalog

import (
	"regexp"
	"strings"
)

// These lists hold what is known to give the same result from the same rows,
// definitions and settings. Whatever they lack is a doubt, so an omission costs
// a refresh, and only a wrong entry can leave a view stale.

// Settings are those that a covered function, cast or scan may consult.
var Settings = strings.Fields(`TimeZone timezone_abbreviations DateStyle IntervalStyle extra_float_digits bytea_output
	lc_monetary lc_numeric lc_time quote_all_identifiers gin_fuzzy_search_limit search_path`)

var (
	// The last line has the names that servers before version 15 print.
	coveredNodes = setOf(`QUERY RANGETBLENTRY RTEPERMISSIONINFO RANGETBLREF RANGETBLFUNCTION ALIAS FROMEXPR JOINEXPR TARGETENTRY
		SORTGROUPCLAUSE GROUPINGSET GROUPINGFUNC AGGREF WINDOWCLAUSE WINDOWFUNC SETOPERATIONSTMT SUBLINK
		COMMONTABLEEXPR CTESEARCHCLAUSE CTECYCLECLAUSE VAR CONST PARAM FUNCEXPR NAMEDARGEXPR
		OPEXPR DISTINCTEXPR NULLIFEXPR SCALARARRAYOPEXPR BOOLEXPR NULLTEST BOOLEANTEST CASEEXPR CASEWHEN CASETESTEXPR
		COALESCEEXPR MINMAXEXPR ARRAYEXPR SUBSCRIPTINGREF ROWEXPR ROWCOMPAREEXPR FIELDSELECT COLLATEEXPR
		RELABELTYPE COERCEVIAIO ARRAYCOERCEEXPR CONVERTROWTYPEEXPR COERCETODOMAIN COERCETODOMAINVALUE
		RTE CASE WHEN COALESCE MINMAX ARRAY ROW ROWCOMPARE COLLATE`)

	// Text means the same as one of these at any time. As a date it may be 'today'.
	parsedTypes = setOf(`bool int2 int4 int8 float4 float8 numeric money char name text varchar bpchar bytea bit varbit
		uuid json jsonb jsonpath interval inet cidr macaddr macaddr8 tsvector tsquery point line lseg box path polygon circle`)
	// Left out are regclass and its like, which print names from the catalog; xid, cid and tid,
	// which tell how a row is stored; and timetz, which takes its offset from today's date.
	otherTypes = setOf(`date time timestamp timestamptz oid record unknown`)

	// Built-in functions that are stable only because of the Settings, or of how their arguments print.
	settledFunctions = regexp.MustCompile(`^(date|time|timestamp|timestamptz|make_timestamptz|date_part|date_trunc|extract|overlaps|generate_series` +
		`|(date|timestamp|timestamptz)_(eq|ne|lt|le|gt|ge)_(date|timestamp|timestamptz)|timestamptz_(pl|mi)_interval|interval_pl_timestamptz` +
		`|to_(char|date|number|timestamp)|numeric|money|anytextcat|textanycat|concat|concat_ws|format|quote_(literal|nullable)|array_to_string` +
		`|to_jsonb?|(row|array)_to_json|jsonb?_(agg|object_agg|build_array|build_object)|enum_(first|last|range))$`)

	// Their types and immutable functions are as good as built-in ones.
	coveredExtensions = setOf(`btree_gin btree_gist citext cube fuzzystrmatch hstore intarray ltree pg_trgm pgcrypto uuid-ossp`)
	// These leave a table's rows in the table, and its counts true. One that shards or compresses tables does not.
	harmlessExtensions = setOf(`adminpack amcheck autoinc bloom dblink dict_int dict_xsyn earthdistance file_fdw insert_username intagg isn lo
		moddatetime old_snapshot pageinspect pg_buffercache pg_freespacemap pg_prewarm pg_stat_statements pg_visibility pg_walinspect
		pgrowlocks pgstattuple plperl plperlu plpgsql plpython3u pltcl postgres_fdw refint seg sslinfo tablefunc tcn
		tsm_system_rows tsm_system_time unaccent xml2
		hypopg pg_cron pg_hint_plan pg_partman pg_repack pgaudit pgfincore postgis postgis_raster postgis_topology vector`)
)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}
