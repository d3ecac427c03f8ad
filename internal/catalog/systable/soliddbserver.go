package systable

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/value"
)

func soliddbServer() []definition {
	var pages strings.Builder
	for page := 1; page <= 50; page++ {
		fmt.Fprintf(&pages, " p%02d_addr:int p%02d_endsize:bigint", page, page)
	}
	return []definition{
		soliddbTable("sql_languages", fillSQLLanguages, `source source_year conformance integrity implementation binding_style programming_lang`),
		soliddbTable("sys_info", fillSysInfo, `property value_str value_int:int`),
		soliddbTable("server_info", fillServerInfo, `server_attribute attribute_value`),
		soliddbTable("sys_types", fillSysTypes, `type_name data_type:smallint precision:int literal_prefix literal_suffix create_params
			nullable:smallint case_sensitive:smallint searchable:smallint unsigned_attribute:smallint money:smallint
			auto_increment:smallint local_type_name minimum_scale:smallint maximum_scale:smallint`),
		// A large value is part of its row, and there are neither synonyms nor standby properties.
		soliddbTable("sys_blobs", nil, `id:bigint startpos:bigint endsize:bigint totalsize:bigint refcount:int complete:int
			startcpnum:int numpages:int`+pages.String()),
		soliddbTable("sys_synonym", nil, `target_id:bigint synon:int`),
		soliddbTable("sys_properties", nil, `key value modtime:timestamp`),
	}
}

func fillSQLLanguages(r *Reader) {
	r.add().text("source", "ISO 9075").text("source_year", "1992").text("conformance", "ENTRY").yesNo("integrity", true).text("binding_style", "DIRECT")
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

func fillSysInfo(r *Reader) {
	for _, a := range serverAttributes {
		if w := r.add().text("property", a.name).text("value_str", a.text); a.text == "" {
			w.int("value_int", a.number)
		}
	}
}

func fillServerInfo(r *Reader) {
	for _, a := range serverAttributes {
		r.add().text("server_attribute", a.name).text("attribute_value", either(a.text == "", strconv.Itoa(a.number), a.text))
	}
}

func fillSysTypes(r *Reader) {
	const odbcAllButLike, odbcSearchable, secondDigits = 2, 3, 9
	for _, name := range slices.Sorted(value.TypeNames()) {
		t, _, _ := value.LookupType(name, nil)
		t.Length = 0
		w := r.add().text("type_name", strings.ToUpper(name)).int("data_type", odbcNumber(t)).flag("nullable", true).
			flag("case_sensitive", t.Kind == value.Text).flag("money", false).text("local_type_name", odbcName(t)).
			int("searchable", either(t.Comparable(), either(t.Kind == value.Text, odbcSearchable, odbcAllButLike), 0))
		if precision := odbcPrecision(t); precision > 0 {
			w.int("precision", precision)
		}
		if t.Kind.IsNumeric() {
			w.flag("unsigned_attribute", false).flag("auto_increment", false)
		} else if t.Kind != value.Bool {
			w.text("literal_prefix", "'").text("literal_suffix", "'")
		}
		switch {
		case isString(t):
			w.text("create_params", "length")
		case t.Kind == value.Decimal:
			w.text("create_params", "precision,scale").int("minimum_scale", -value.MaxDecimalDigits).int("maximum_scale", value.MaxDecimalDigits)
		case t.Kind == value.Time, t.Kind.IsTimestamp():
			w.text("create_params", "precision").int("minimum_scale", 0).int("maximum_scale", secondDigits)
		}
	}
}
