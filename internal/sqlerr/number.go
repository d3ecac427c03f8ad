package sqlerr

// numbers holds solidDB's error number for the codes that have one.
var numbers = map[string]int{
	SerializationFailure:  10006,
	DeadlockDetected:      10006,
	LockNotAvailable:      10014,
	UniqueViolation:       10033,
	UndefinedTable:        13011,
	InsufficientPrivilege: 13047,
	NullValueNotAllowed:   13110,
	InvalidGrantOperation: 13137,
}

// solidDB's numbers for errors that share their SQLSTATE with others.
const (
	NumberTableNotLocked = 10083
	NumberNoGrantOption  = 13048
	NumberPseudoColumn   = 13056
	NumberUnknownUser    = 13060
	NumberNotBaseTable   = 13134
)

// Numbered sets the number of e, in place of the one that goes with its code, and returns e.
func Numbered(e *Error, number int) *Error {
	e.Number = number
	return e
}
