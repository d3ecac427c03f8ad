package plan

// CompareOp is a comparison operator.
type CompareOp uint8

// The comparison operators. Distinct and NotDistinct never give NULL.
const (
	Equal CompareOp = iota
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
	Distinct
	NotDistinct
)

var compareOps = [...]struct {
	symbol             string
	mirrored, opposite CompareOp
}{
	Equal:        {"=", Equal, NotEqual},
	NotEqual:     {"<>", NotEqual, Equal},
	Less:         {"<", Greater, GreaterEqual},
	LessEqual:    {"<=", GreaterEqual, Greater},
	Greater:      {">", Less, LessEqual},
	GreaterEqual: {">=", LessEqual, Less},
	Distinct:     {"IS DISTINCT FROM", Distinct, NotDistinct},
	NotDistinct:  {"IS NOT DISTINCT FROM", NotDistinct, Distinct},
}

// String returns op as SQL writes it.
func (op CompareOp) String() string { return compareOps[op].symbol }

// Mirrored compares as op does with the operands exchanged.
func (op CompareOp) Mirrored() CompareOp { return compareOps[op].mirrored }

// Opposite is NOT op.
func (op CompareOp) Opposite() CompareOp { return compareOps[op].opposite }

// IsStrict reports whether op gives NULL for a NULL operand.
func (op CompareOp) IsStrict() bool { return op != Distinct && op != NotDistinct }
