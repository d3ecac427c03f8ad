package ast

import "time"

// Set gives a setting a value: SET [SESSION | LOCAL] name {TO | =} values, and
// RESET name. Other spellings become these settings:
//
//	SET TIME ZONE z                    timezone
//	SET NAMES n                        client_encoding
//	SET CATALOG c, USE c               catalog
//	SET SCHEMA s                       schema; USER gives no value
//	SET ROLE r                         role; NONE gives no value
//	SET SESSION AUTHORIZATION u        session_authorization
//	SET IMPLICIT_TRANSACTIONS ON       implicit_transactions
//	SET DEADLOCK_PRIORITY LOW          deadlock_priority
//	SET SQL SORTARRAYSIZE n            sortarraysize, and likewise joinpathspan
//	SET SQL CONVERTORSTOUNIONS YES     convertorstounions; COUNT n is a second value
type Set struct {
	Pos
	Name   string // folded, with any dots; "all" for RESET ALL
	Local  bool
	Use    bool     // spelled USE
	Values []string // words in lower case, strings and numbers as they are; none for DEFAULT and RESET
}

// Timeout is the kind of a SetTimeout.
type Timeout uint8

// The timeouts.
const (
	LockTimeout Timeout = iota
	OptimisticLockTimeout
	IdleTimeout
	StatementMaxTime
)

// SetTimeout is solidDB's SET ... TIMEOUT or SET STATEMENT MAXTIME.
type SetTimeout struct {
	Pos
	Timeout Timeout
	Value   time.Duration
	Default bool
}

// SetSQLInfo is SET SQL INFO.
type SetSQLInfo struct {
	Pos
	On    bool
	File  string
	Level *int
}

// Show is SHOW name, with the names of Set. SHOW TRANSACTION ISOLATION LEVEL is
// transaction_isolation, and SHOW ALL is "all".
type Show struct {
	Pos
	Name string
}

// Discard is DISCARD.
type Discard struct {
	Pos
	What string // "all", "plans", "sequences" or "temp"
}

func (*Set) statement()        {}
func (*SetTimeout) statement() {}
func (*SetSQLInfo) statement() {}
func (*Show) statement()       {}
func (*Discard) statement()    {}
