package soliddb

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func serverTables() []reader.Table {
	var pages strings.Builder
	for page := 1; page <= 50; page++ {
		fmt.Fprintf(&pages, " p%02d_addr:int p%02d_endsize:bigint", page, page)
	}
	return []reader.Table{
		define("sql_languages", fillSQLLanguages, `source source_year conformance integrity implementation binding_style programming_lang`),
		define("sys_info", fillSysInfo, `property value_str value_int:int`),
		define("server_info", fillServerInfo, `server_attribute attribute_value`),
		define("sys_types", fillSysTypes, `type_name data_type:smallint precision:int literal_prefix literal_suffix create_params
			nullable:smallint case_sensitive:smallint searchable:smallint unsigned_attribute:smallint money:smallint
			auto_increment:smallint local_type_name minimum_scale:smallint maximum_scale:smallint`),
		// A large value is part of its row, and there are neither synonyms nor standby properties.
		define("sys_blobs", nil, `id:bigint startpos:bigint endsize:bigint totalsize:bigint refcount:int complete:int
			startcpnum:int numpages:int`+pages.String()),
		define("sys_synonym", nil, `target_id:bigint synon:int`),
		define("sys_properties", nil, `key value modtime:timestamp`),
	}
}

func fillSQLLanguages(r *reader.Reader) {
	r.Add().Text("source", "ISO 9075").Text("source_year", "1992").Text("conformance", "ENTRY").YesNo("integrity", true).Text("binding_style", "DIRECT")
}

// serverAttributes are the rows of sys_info and server_info, with a text or else a number.
var serverAttributes = [...]struct {
	name, text string
	number     int
}{
	{name: "DBMS_NAME", text: "SolidGo"},
	{name: "CHARACTER_SET", text: "UTF-8"},
	{name: "COLLATION_SEQ", text: "UCS_BASIC"},
	{name: "IDENTIFIER_CASE", text: "MIXED"},
	{name: "MAX_DECIMAL_DIGITS", number: value.MaxDecimalDigits},
	{name: "MAX_VALUE_BYTES", number: value.MaxLength},
}

func fillSysInfo(r *reader.Reader) {
	for _, a := range serverAttributes {
		if w := r.Add().Text("property", a.name).Text("value_str", a.text); a.text == "" {
			w.Int("value_int", a.number)
		}
	}
	if !r.Rights.IsAdmin() {
		return
	}
	for _, b := range r.Host.Backups() {
		r.Add().Text("property", "backup "+strconv.Itoa(b.Number)).Text("value_str", b.Ended.UTC().Format(time.DateTime)+" "+b.Path)
	}
}

func fillServerInfo(r *reader.Reader) {
	for _, a := range serverAttributes {
		r.Add().Text("server_attribute", a.name).Text("attribute_value", reader.Either(a.text == "", strconv.Itoa(a.number), a.text))
	}
}

func fillSysTypes(r *reader.Reader) {
	const odbcAllButLike, odbcSearchable, secondDigits = 2, 3, 9
	for _, name := range slices.Sorted(value.TypeNames()) {
		t, _, _ := value.LookupType(name, nil)
		t.Length = 0
		w := r.Add().Text("type_name", strings.ToUpper(name)).Int("data_type", odbcNumber(t)).Flag("nullable", true).
			Flag("case_sensitive", t.Kind == value.Text).Flag("money", false).Text("local_type_name", odbcName(t)).
			Int("searchable", reader.Either(t.Comparable(), reader.Either(t.Kind == value.Text, odbcSearchable, odbcAllButLike), 0))
		if precision := odbcPrecision(t); precision > 0 {
			w.Int("precision", precision)
		}
		if t.Kind.IsNumeric() {
			w.Flag("unsigned_attribute", false).Flag("auto_increment", false)
		} else if t.Kind != value.Bool {
			w.Text("literal_prefix", "'").Text("literal_suffix", "'")
		}
		switch {
		case isString(t):
			w.Text("create_params", "length")
		case t.Kind == value.Decimal:
			w.Text("create_params", "precision,scale").Int("minimum_scale", -value.MaxDecimalDigits).Int("maximum_scale", value.MaxDecimalDigits)
		case t.Kind == value.Time, t.Kind.IsTimestamp():
			w.Text("create_params", "precision").Int("minimum_scale", 0).Int("maximum_scale", secondDigits)
		}
	}
}
