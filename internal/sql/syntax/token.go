// Package syntax splits SQL of any common dialect into statements and tokens, as its client would.
//
// It has a lexer of its own because a misjudged quote hides a table. Of the lexers for Go that were tried, DataDog's
// go-sqllexer loses the table after 'c:\', and both it and Chroma the one after q'[it's]' or a triple quote.
package syntax

// Kind is that of a token.
type Kind uint8

// The kinds.
const (
	End      Kind = iota // beyond the last token
	Word                 // a keyword or a name, in lower case
	Quoted               // a name, without its quotes
	String               // without its quotes
	Number               //
	Symbol               // one character, or ::
	Variable             // :name, :'name', :"name" or @name, as written
	Template             // {{ ... }}, {% ... %}, ${...} or $(...), as written
)

// Token is one word, literal or sign.
type Token struct {
	Text string
	// From and To are its offsets in the statement's text.
	From, To int32
	Kind     Kind
}

// Is reports whether the token is a given keyword or sign.
func (t Token) Is(text string) bool { return t.Text == text && (t.Kind == Word || t.Kind == Symbol) }

// Dialect holds the rules on which engines differ about where a string or a comment ends.
type Dialect struct {
	nestedComments, backslashEscapes, hashComments, slashComments, tripleQuotes bool
}

// Postgres is the dialect of PostgreSQL, and that of DuckDB and SQL Server too.
var Postgres = Dialect{nestedComments: true}

var dialects = []Dialect{
	Postgres,
	{}, // Oracle
	{backslashEscapes: true, nestedComments: true},                   // Redshift, Spark, ClickHouse
	{backslashEscapes: true, hashComments: true},                     // MySQL
	{backslashEscapes: true, hashComments: true, tripleQuotes: true}, // BigQuery
	{backslashEscapes: true, slashComments: true},                    // Snowflake
}
