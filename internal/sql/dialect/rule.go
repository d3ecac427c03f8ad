package dialect

// Rule is one way in which a dialect departs from Solid. Rules are not stored, so their values may change.
type Rule uint64

const (
	// FailureAborts makes a failed statement abort the transaction, until ROLLBACK or ROLLBACK TO.
	FailureAborts Rule = 1 << iota
	// AtomicScripts makes the statements of one text one transaction, unless they control their own.
	AtomicScripts
	// FlatTransactions makes a second BEGIN do nothing, and SET TRANSACTION do nothing outside a transaction.
	FlatTransactions

	// NumberedParameters makes $n the only placeholder, so that ? is always an operator.
	NumberedParameters
	// StaticParameters gives each parameter one type, which is settled before any value is seen.
	StaticParameters
	// EagerPrepare makes preparing a statement resolve its names.
	EagerPrepare

	// ExactNames makes names match letter for letter, once those without quotes are in lower case.
	ExactNames
	// ShortNames cuts a name at 63 bytes.
	ShortNames
	// StrictSearchPath finds a bare name only in the schemas of the search path and in pg_catalog.
	StrictSearchPath

	// StrictSyntax refuses or ignores what solidDB and SQL Server add inside PostgreSQL's statements.
	StrictSyntax
	// StrictQueries refuses the queries and writes that PostgreSQL parses and then refuses.
	StrictQueries
	// StrictTypes refuses the calls, operators and mixtures of types that PostgreSQL does not resolve.
	StrictTypes
	// MergedQueryClauses applies an ORDER BY after parentheses before a LIMIT inside them.
	MergedQueryClauses

	// IntegerDateDifference makes DATE minus DATE a number of days.
	IntegerDateDifference
	// CommonLogarithm makes log(x) the logarithm to base 10.
	CommonLogarithm
	// PaddedChar pads a CHAR(n) with blanks to its length.
	PaddedChar
	// Microseconds rounds times to the microsecond.
	Microseconds
	// NoNulInText refuses the character NUL in text and in JSONB.
	NoNulInText
	// PosixZoneOffsets makes a bare offset that names a time zone count west of UTC.
	PosixZoneOffsets
	// WireValues hands Go the values that PostgreSQL's drivers do, and takes theirs.
	WireValues

	// UniqueForEachRow checks a unique key that is not deferrable as each row is written.
	UniqueForEachRow
	// SerialsIgnoreInserts keeps an identity or serial column from skipping past a value inserted by hand.
	SerialsIgnoreInserts
	// KeysAreTriggers makes DISABLE TRIGGER ALL stop a table's foreign keys too.
	KeysAreTriggers
	// HiddenForeignKeyIndex keeps the index that is made for a foreign key out of sight.
	HiddenForeignKeyIndex
	// BoundBodies ties the names in every RETURN or BEGIN ATOMIC body to what they mean when the routine is made.
	BoundBodies
	// ManualRefresh makes a materialized view change only at REFRESH.
	ManualRefresh
	// CommittedLabels keeps a label that is added to an enum from being used until the transaction commits.
	CommittedLabels
	// StableSnapshots makes a function that is STABLE or IMMUTABLE see the rows as the statement that calls it does.
	StableSnapshots

	// SchemaUsage makes USAGE on a schema necessary to reach what it holds.
	SchemaUsage
	// RestrictedRevoke makes a bare REVOKE, and DROP USER, fail where privileges depend on them.
	RestrictedRevoke
	// InvokerRights gives a function its caller's rights unless it is SECURITY DEFINER, in a default or check too.
	InvokerRights
	// BarrierOnRequest makes a view a security barrier only if it asks to be one.
	BarrierOnRequest
	// SharedTemporaryTables lets a routine with its owner's rights see its caller's temporary tables.
	SharedTemporaryTables

	// PostgresCatalog makes every system table spell SQL as PostgreSQL does, and gives name, "char",
	// to_regclass and pg_typeof the types that they have there.
	PostgresCatalog
	// PostgresWording words the errors of a missing or duplicate table or column as PostgreSQL does, since its clients match them.
	PostgresWording

	endOfRules
)
