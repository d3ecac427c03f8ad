package parser

import (
	"math"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

// This file parses what only tunes PostgreSQL's storage or planner.

// optionList parses (name [= value], ...).
func (p *parser) optionList() []ast.Option {
	return parenList(p, func(p *parser) ast.Option {
		option := ast.Option{Pos: p.pos(), Name: p.nameFrom(p.label(), 2).String(), Value: "true"}
		if p.accept("=") {
			option.Value = p.settingValue()
		}
		return option
	})
}

// storageOptions parses an optional WITH (...), and then an optional TABLESPACE.
func (p *parser) storageOptions() (options []ast.Option) {
	if p.at("with", "(") {
		p.advance()
		options = p.optionList()
	}
	if p.accept("tablespace") {
		p.defaultTablespace()
	}
	return options
}

// defaultTablespace parses the name of the only tablespace.
func (p *parser) defaultTablespace() {
	if name := p.label(); name.Key != "pg_default" {
		p.unsupportedAt(name.Pos, "a TABLESPACE other than pg_default")
	}
}

// setOptions parses SET (...) or RESET (...), or returns nil.
func (p *parser) setOptions(column ast.Ident) ast.AlterAction {
	if !p.at("set", "(") && !p.at("reset", "(") {
		return nil
	}
	reset := p.sym == "reset"
	return &ast.SetOptions{Pos: p.skip(), Column: column, Reset: reset, Options: p.optionList()}
}

// tuningAction parses such a change to a table, a view or an index, or returns nil.
func (p *parser) tuningAction() ast.AlterAction {
	pos := p.pos()
	switch {
	case p.acceptPhrase("cluster", "on"):
		return &ast.ClusterOn{Pos: pos, Index: p.ident()}
	case p.acceptPhrase("set", "without"):
		if p.choose("cluster", "oids") == "cluster" {
			return &ast.ClusterOn{Pos: pos}
		}
	case p.acceptPhrase("set", "tablespace"):
		p.defaultTablespace()
	case p.acceptPhrase("set", "access", "method"):
		if !p.accept("heap") {
			p.unsupported("an access method other than heap")
		}
	case p.acceptPhrase("replica", "identity"):
		if p.acceptPhrase("using", "index") {
			return &ast.SetReplicaIdentity{Pos: pos, Kind: "index", Index: p.ident()}
		}
		return &ast.SetReplicaIdentity{Pos: pos, Kind: p.choose("default", "full", "nothing")}
	default:
		return p.setOptions(ast.Ident{})
	}
	return &ast.SetOptions{Pos: pos} // it says only what is so already
}

// columnTuningAction parses such a change after ALTER COLUMN name, or returns nil.
func (p *parser) columnTuningAction(column ast.Ident) ast.AlterAction {
	const maxStatistics = 10000
	a := &ast.TuneColumn{Pos: p.pos(), Column: column}
	switch {
	case p.acceptPhrase("set", "statistics"):
		if a.Statistics = new(-1); !p.accept("default") {
			*a.Statistics = int(min(p.integer(-1, math.MaxInt32), maxStatistics))
		}
	case p.at("set", "storage"), p.at("set", "compression"):
		p.advance()
		p.columnStorage(a)
	default:
		return p.setOptions(column)
	}
	return a
}

// columnStorage parses STORAGE or COMPRESSION with its value.
func (p *parser) columnStorage(a *ast.TuneColumn) {
	if p.choose("storage", "compression") == "storage" {
		a.Storage = p.choose("plain", "external", "extended", "main", "default")
	} else {
		a.Compression = p.choose("pglz", "lz4", "default")
	}
}

// isDefaultOperatorClass reports whether a class asks for the order that every index has. Text compares by code point.
func isDefaultOperatorClass(name string) bool {
	family, found := strings.CutSuffix(name, "_ops")
	return found && slices.Contains([]string{
		"text_pattern", "varchar_pattern", "bpchar_pattern", "text", "varchar", "bpchar", "bool", "bytea", "int2", "int4", "int8",
		"float4", "float8", "numeric", "date", "time", "timestamp", "timestamptz", "interval", "uuid", "jsonb", "enum", "array",
	}, family)
}
