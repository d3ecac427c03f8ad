package ast

// Listen is LISTEN or UNLISTEN.
type Listen struct {
	Pos
	Unlisten bool
	Channel  Ident // zero for UNLISTEN *
}

// Notify is NOTIFY.
type Notify struct {
	Pos
	Channel Ident
	Payload string
}

func (*Listen) statement() {}
func (*Notify) statement() {}
