package catalog

import (
	"os"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/value"
)

// formatRow returns what docs/file-format.md lists in the table row that starts with a label.
func formatRow(t *testing.T, label string) string {
	t.Helper()
	page, err := os.ReadFile("../../docs/file-format.md")
	if err != nil {
		t.Fatal(err)
	}
	_, catalog, _ := strings.Cut(string(page), "\n## Catalog\n")
	_, rest, found := strings.Cut(catalog, "\n| "+label+" | ")
	if !found {
		t.Errorf("the file format has no row for %s", label)
	}
	row, _, _ := strings.Cut(rest, " |\n")
	return row
}

func numbered[T ~uint8](constants ...T) (numbers []int) {
	for _, c := range constants {
		numbers = append(numbers, int(c))
	}
	return numbers
}

// Each list is in the order of the page, and so counts from 0.
func TestStoredNumbersNeverChange(t *testing.T) {
	var spellings []value.Spelling
	for name := range strings.SplitSeq("text,char,varchar,clob,wchar,wvarchar,nclob,binary,varbinary,blob,decimal,"+
		"interval year,interval month,interval day,interval hour,interval minute,interval second,interval year to month,"+
		"interval day to hour,interval day to minute,interval day to second,interval hour to minute,interval hour to second,interval minute to second", ",") {
		spelled, _, _ := value.LookupType(name, nil)
		spellings = append(spellings, spelled.Spelling)
	}
	for label, numbers := range map[string][]int{
		"`kind`, `elem`, `integer`": numbered(value.Null, value.Bool, value.TinyInt, value.SmallInt, value.Int, value.BigInt, value.Real, value.Double,
			value.Decimal, value.Text, value.Bytes, value.Date, value.Time, value.Timestamp, value.TimestampTZ, value.Interval,
			value.UUID, value.JSON, value.JSONB, value.Enum, value.Array),
		"`spelling`":             numbered(spellings...),
		"`class`":                numbered(value.DomainClass, value.DistinctClass, value.EnumClass),
		"`namespace`":            numbered(Catalogs, Schemas, Relations, Indexes, Types, Routines, Triggers, Events, Assertions, Roles),
		"`persistence`":          numbered(Durable, Transient, GlobalTemporary),
		"`concurrency`":          numbered(DatabaseDefault, Optimistic, Pessimistic),
		"`origin`":               numbered(CreateIndex, PrimaryKey, UniqueConstraint, ForeignKeySupport),
		"`timing`":               numbered(NotDeferrable, InitiallyImmediate, InitiallyDeferred),
		"`onUpdate`, `onDelete`": numbered(NoAction, Restrict, Cascade, SetNull, SetDefault),
		"`checkOption`":          numbered(NoCheckOption, LocalCheckOption, CascadedCheckOption),
	} {
		listed := strings.Split(formatRow(t, label), ", ")
		if len(listed) != len(numbers) {
			t.Errorf("%s: the page lists %d values, and the test %d", label, len(listed), len(numbers))
			continue
		}
		for i, n := range numbers {
			if n != i || !strings.HasPrefix(listed[i], strconv.Itoa(n)+" ") {
				t.Errorf("%s: %q is now stored as %d", label, listed[i], n)
			}
		}
	}
}

func TestSystemSpellingsNeverChange(t *testing.T) {
	for entry := range strings.SplitSeq(formatRow(t, "`spelling` of a system type"), ", ") {
		number, name, _ := strings.Cut(entry, " ")
		if spelled, _ := value.LookupSystemType(name); strconv.Itoa(int(spelled.Spelling)) != number {
			t.Errorf("%q is now stored as %d", entry, spelled.Spelling)
		}
	}
}

func TestInitialIDsNeverChange(t *testing.T) {
	var names []string
	for id := range FirstUserObjectID {
		if o := Initial.Get(id); o != nil {
			names = append(names, strconv.Itoa(int(id))+" "+o.Head().Name)
		}
	}
	const want = "2 dba, 3 public, 4 dba, 5 public, 6 sys_admin_role, 7 sys_console_role, 8 sys_sync_admin_role, 9 sys_sync_register_role"
	if got := strings.Join(names, ", "); got != want || DefinitionsTable != 1 || FirstUserObjectID != 1000 {
		t.Errorf("the objects are %s; the definitions are table %d, and ids start at %d", got, DefinitionsTable, FirstUserObjectID)
	}
}

func TestStoredFieldsAreThoseOfTheFileFormat(t *testing.T) {
	parts := map[string]any{
		"Every object": Header{}, "Extension": Extension{}, "Mode change": ModeChange{}, "Grant": Grant{}, "Column": storedColumn{}, "Index": Index{}, "Key": IndexKey{}, "Check": Check{},
		"Foreign key": ForeignKey{}, "Parameter": Parameter{}, "Source": Source{}, "Pin": Pin{}, "Pinned column": PinnedColumn{},
		"Table's tuning": TableTuning{}, "Column's tuning": ColumnTuning{},
		"Place": Dependency{}, "SQL type": storedType{}, "User's type": storedUserType{}, "Label": storedLabel{},
	}
	for tag, empty := range storedKinds {
		parts["`"+tag+"`"] = empty()
	}
	parts["`type`"] = storedDefinedType{}
	for label, part := range parts {
		listed := map[string]bool{}
		for _, quoted := range regexp.MustCompile("`(\\w+)`").FindAllStringSubmatch(formatRow(t, label), -1) {
			listed[quoted[1]] = true
		}
		if stored := jsonNames(reflect.TypeOf(part), map[string]bool{}); !reflect.DeepEqual(stored, listed) {
			t.Errorf("%s is stored with %v, and the page lists %v", label, stored, listed)
		}
	}
}

// jsonNames leaves out the fields of an embedded Header.
func jsonNames(t reflect.Type, names map[string]bool) map[string]bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	for field := range t.Fields() {
		switch name, _, _ := strings.Cut(field.Tag.Get("json"), ","); {
		case name == "-" || field.Type == reflect.TypeFor[Header]():
		case field.Anonymous:
			jsonNames(field.Type, names)
		default:
			names[name] = true
		}
	}
	return names
}
