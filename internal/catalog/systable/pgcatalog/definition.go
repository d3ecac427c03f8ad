package pgcatalog

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

// The kinds of pg_node_tree. Such a value only says where an expression is kept, so
// reading a table spells nothing, and Expression decides who may see the text.
const (
	defaultNode   = "DEFAULT"
	checkNode     = "CHECK"
	keysNode      = "KEYS"
	predicateNode = "PREDICATE"
	queryNode     = "QUERY"
)

func nodeTree(kind string, of oid.OID) string {
	return "{" + kind + " " + strconv.FormatUint(uint64(of), 10) + "}"
}

// Expression spells the expression that a pg_node_tree stands for, or gives "".
func Expression(r *reader.Reader, tree string, style reader.Style) string {
	kind, number, _ := strings.Cut(strings.Trim(tree, "{}"), " ")
	n, _ := strconv.ParseUint(number, 10, 32)
	o, s := oid.OID(n), r.InStyle(style)
	switch kind {
	case defaultNode:
		return defaultExpression(r, o, s)
	case checkNode:
		if found, c := findConstraint(r, o); c.Check != nil {
			return s.Expression(reader.Stored{Source: &c.Check.Condition, Holder: found})
		}
	case predicateNode:
		if t, index := findIndex(r, o); index != nil {
			return s.Computed(t, index.Predicate)
		}
	case keysNode:
		if t, index := findIndex(r, o); index != nil {
			var keys []string
			for _, key := range index.Keys {
				if t.Column(key.Column).Hidden {
					keys = append(keys, s.Computed(t, key.Column))
				}
			}
			return strings.Join(keys, ", ")
		}
	}
	return ""
}

func defaultExpression(r *reader.Reader, o oid.OID, s reader.Speller) string {
	switch found := holder(r, o).(type) {
	case *catalog.Type:
		if found.Default != nil {
			return domainDefault(s, found)
		}
	case *catalog.Table:
		for _, c := range r.Columns(found) {
			switch {
			case !hasDefault(c) || defaultOID(r, found, c) != o:
			case c.Serial:
				return r.SerialDefault(c)
			default:
				return s.Expression(reader.Stored{Source: cmp.Or(c.Generated, c.Default), Holder: found, Column: c})
			}
		}
	}
	return ""
}

// IndexDefinition spells an index, or only its column if that is not 0.
func IndexDefinition(r *reader.Reader, o oid.OID, column int64, style reader.Style) (text string, found bool) {
	t, index := findIndex(r, o)
	switch {
	case index == nil:
		return "", false
	case column == 0:
		return r.InStyle(style).Index(t, index), true
	case column < 0 || column > int64(len(indexColumns(index))):
		return "", true
	}
	return r.InStyle(style).IndexKey(t, indexColumns(index)[column-1]), true
}

// ConstraintDefinition spells a constraint, or gives "".
func ConstraintDefinition(r *reader.Reader, o oid.OID, style reader.Style) string {
	if found, c := findConstraint(r, o); found != nil {
		return r.InStyle(style).Constraint(found, c)
	}
	return ""
}

// ViewDefinition spells the query of a view or a materialized view for its owner, or gives "".
func ViewDefinition(r *reader.Reader, o oid.OID, style reader.Style) string {
	if view := object(r, o); catalog.QueryOf(view) != nil && r.Rights.Owns(view) {
		return r.InStyle(style).Expression(reader.Stored{Source: catalog.QueryOf(view), Holder: view})
	}
	return ""
}

// RuleDefinition spells the rule that a view is to PostgreSQL, or gives "".
func RuleDefinition(r *reader.Reader, o oid.OID, style reader.Style) string {
	id, facet := o.Split()
	if query := ViewDefinition(r, oid.Of(id), style); facet == oid.Rule && query != "" {
		return "CREATE RULE \"_RETURN\" AS\n    ON SELECT TO " + render.PostgresName(r.Schema, r.Path, r.Schema.Get(id)) + " DO INSTEAD " + query
	}
	return ""
}

// FormatType spells a type, with a modifier unless that is nil.
func FormatType(r *reader.Reader, o oid.OID, modifier *int32) string {
	b, array := o.BuiltIn()
	_, facet := o.Split()
	var name string
	switch found := typeHolder(r, o); {
	case o == 0:
		return "-"
	case b != nil && modifier != nil:
		name = b.Format(*modifier)
	case b != nil:
		name = b.SQLName
	case found == nil:
		return "???"
	default:
		name, array = render.PostgresName(r.Schema, r.Path, found), facet == oid.ArrayType
	}
	return name + reader.Either(array, "[]", "")
}

// IsUpdatable reports whether the OID is that of a relation whose rows can be written.
func IsUpdatable(r *reader.Reader, o oid.OID) bool {
	relation := object(r, o)
	return catalog.ColumnsOf(relation) != nil && r.IsUpdatable(relation)
}
