package admin

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (c *call) errorCode() error {
	wanted := strings.ToUpper(c.word("a SQLSTATE, a solidDB error number or all"))
	c.end()
	for _, code := range slices.Sorted(maps.Keys(meanings)) {
		switch number := sqlerr.New(code, "").Number; {
		case number != 0 && (wanted == "ALL" || wanted == code || wanted == strconv.Itoa(number)):
			c.say("%s %s (solidDB error %d)", code, meanings[code], number)
		case wanted == "ALL" || wanted == code:
			c.say("%s %s", code, meanings[code])
		}
	}
	if c.lines == nil {
		return sqlerr.New(sqlerr.UndefinedObject, "no error has the code %q", wanted)
	}
	return nil
}

var meanings = map[string]string{
	sqlerr.NoData:                        "no data",
	sqlerr.ConnectionDoesNotExist:        "connection does not exist",
	sqlerr.ConnectionRejected:            "connection rejected",
	sqlerr.ProtocolViolation:             "protocol violation",
	sqlerr.FeatureNotSupported:           "feature not supported",
	sqlerr.InvalidGrantor:                "invalid grantor",
	sqlerr.InvalidGrantOperation:         "invalid grant operation",
	sqlerr.CardinalityViolation:          "cardinality violation",
	sqlerr.DataException:                 "data exception",
	sqlerr.StringTooLong:                 "string too long",
	sqlerr.NumericOutOfRange:             "numeric out of range",
	sqlerr.NullValueNotAllowed:           "null value not allowed",
	sqlerr.InvalidDatetimeFormat:         "invalid datetime format",
	sqlerr.DatetimeOverflow:              "datetime overflow",
	sqlerr.InvalidTimeZone:               "invalid time zone",
	sqlerr.SequenceLimitExceeded:         "sequence limit exceeded",
	sqlerr.SubstringError:                "substring error",
	sqlerr.DivisionByZero:                "division by zero",
	sqlerr.InvalidFrameOffset:            "invalid frame offset",
	sqlerr.InvalidNtileArgument:          "invalid ntile argument",
	sqlerr.IntervalOverflow:              "interval overflow",
	sqlerr.InvalidNthValueArgument:       "invalid nth value argument",
	sqlerr.InvalidEscapeCharacter:        "invalid escape character",
	sqlerr.InvalidRegularExpression:      "invalid regular expression",
	sqlerr.InvalidLogarithmArgument:      "invalid logarithm argument",
	sqlerr.InvalidPowerArgument:          "invalid power argument",
	sqlerr.InvalidLimit:                  "invalid limit",
	sqlerr.InvalidOffset:                 "invalid offset",
	sqlerr.InvalidEncoding:               "invalid encoding",
	sqlerr.InvalidParameterValue:         "invalid parameter value",
	sqlerr.InvalidEscapeSequence:         "invalid escape sequence",
	sqlerr.InvalidText:                   "invalid text",
	sqlerr.UntranslatableCharacter:       "untranslatable character",
	sqlerr.RestrictViolation:             "restrict violation",
	sqlerr.NotNullViolation:              "not null violation",
	sqlerr.ForeignKeyViolation:           "foreign key violation",
	sqlerr.UniqueViolation:               "unique violation",
	sqlerr.CheckViolation:                "check violation",
	sqlerr.InvalidCursorState:            "invalid cursor state",
	sqlerr.ActiveTransaction:             "active transaction",
	sqlerr.ReadOnlyTransaction:           "read only transaction",
	sqlerr.NoActiveTransaction:           "no active transaction",
	sqlerr.InFailedTransaction:           "in failed transaction",
	sqlerr.IdleInTransactionTimeout:      "idle in transaction timeout",
	sqlerr.TriggeredDataChange:           "triggered data change",
	sqlerr.InvalidAuthorization:          "invalid authorization",
	sqlerr.InvalidPassword:               "invalid password",
	sqlerr.DependentObjectsExist:         "dependent objects exist",
	sqlerr.InvalidTransactionTermination: "invalid transaction termination",
	sqlerr.ModifyingNotPermitted:         "modifying not permitted",
	sqlerr.FunctionWithoutReturn:         "function without return",
	sqlerr.InvalidCursorName:             "invalid cursor name",
	sqlerr.ExternalRoutineException:      "external routine exception",
	sqlerr.InvalidSavepoint:              "invalid savepoint",
	sqlerr.InvalidCatalogName:            "invalid catalog name",
	sqlerr.InvalidSchemaName:             "invalid schema name",
	sqlerr.SerializationFailure:          "serialization failure",
	sqlerr.DeadlockDetected:              "deadlock detected",
	sqlerr.InsufficientPrivilege:         "insufficient privilege",
	sqlerr.SyntaxError:                   "syntax error",
	sqlerr.InvalidName:                   "invalid name",
	sqlerr.InvalidColumnDefinition:       "invalid column definition",
	sqlerr.NameTooLong:                   "name too long",
	sqlerr.DuplicateColumn:               "duplicate column",
	sqlerr.AmbiguousColumn:               "ambiguous column",
	sqlerr.UndefinedColumn:               "undefined column",
	sqlerr.UndefinedObject:               "undefined object",
	sqlerr.DuplicateObject:               "duplicate object",
	sqlerr.DuplicateAlias:                "duplicate alias",
	sqlerr.DuplicateFunction:             "duplicate function",
	sqlerr.AmbiguousFunction:             "ambiguous function",
	sqlerr.GroupingError:                 "grouping error",
	sqlerr.DatatypeMismatch:              "datatype mismatch",
	sqlerr.WrongObjectType:               "wrong object type",
	sqlerr.InvalidForeignKey:             "invalid foreign key",
	sqlerr.CannotCoerce:                  "cannot coerce",
	sqlerr.UndefinedFunction:             "undefined function",
	sqlerr.GeneratedAlways:               "generated always",
	sqlerr.ReservedName:                  "reserved name",
	sqlerr.UndefinedTable:                "undefined table",
	sqlerr.UndefinedParameter:            "undefined parameter",
	sqlerr.DuplicateCursor:               "duplicate cursor",
	sqlerr.DuplicateCatalog:              "duplicate catalog",
	sqlerr.DuplicateSchema:               "duplicate schema",
	sqlerr.DuplicateTable:                "duplicate table",
	sqlerr.AmbiguousParameter:            "ambiguous parameter",
	sqlerr.AmbiguousAlias:                "ambiguous alias",
	sqlerr.InvalidColumnReference:        "invalid column reference",
	sqlerr.InvalidFunctionDefinition:     "invalid function definition",
	sqlerr.InvalidTableDefinition:        "invalid table definition",
	sqlerr.InvalidObjectDefinition:       "invalid object definition",
	sqlerr.IndeterminateDatatype:         "indeterminate datatype",
	sqlerr.InvalidRecursion:              "invalid recursion",
	sqlerr.WindowingError:                "windowing error",
	sqlerr.CheckOptionViolation:          "check option violation",
	sqlerr.InsufficientResources:         "insufficient resources",
	sqlerr.DiskFull:                      "disk full",
	sqlerr.OutOfMemory:                   "out of memory",
	sqlerr.ProgramLimitExceeded:          "program limit exceeded",
	sqlerr.StatementTooComplex:           "statement too complex",
	sqlerr.TooManyColumns:                "too many columns",
	sqlerr.TooManyArguments:              "too many arguments",
	sqlerr.NotInPrerequisiteState:        "not in prerequisite state",
	sqlerr.ObjectInUse:                   "object in use",
	sqlerr.LockNotAvailable:              "lock not available",
	sqlerr.QueryCanceled:                 "query canceled",
	sqlerr.AdminShutdown:                 "admin shutdown",
	sqlerr.IOError:                       "I/O error",
	sqlerr.UndefinedFile:                 "undefined file",
	sqlerr.RaiseException:                "raise exception",
	sqlerr.InternalError:                 "internal error",
	sqlerr.DataCorrupted:                 "data corrupted",
}

// errorNumber is the number that stands for an error where solidDB gives one: its own, or else 1.
func errorNumber(err error) int { return max(sqlerr.From(err).Number, 1) }
