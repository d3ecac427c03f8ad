package tpch

import (
	_ "embed"
	"strconv"
	"strings"
)

// Query is one of the 22. The order of its rows is part of its answer.
type Query struct {
	Name string // q01 to q22
	SQL  string
}

//go:embed queries.sql
var queries string

// Queries returns the queries for data of a scale.
func Queries(scale float64) (all []Query) {
	text := strings.ReplaceAll(queries, "{scale}", strconv.FormatFloat(scale, 'f', -1, 64))
	for _, section := range strings.Split(text, "\n-- q")[1:] {
		title, sql, _ := strings.Cut(section, "\n")
		all = append(all, Query{"q" + title[:2], strings.TrimSpace(sql)})
	}
	return all
}
