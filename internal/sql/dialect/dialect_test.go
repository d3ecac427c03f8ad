package dialect

import "testing"

func TestPostgresHasEveryRuleAndSolidNone(t *testing.T) {
	for rule := Rule(1); rule < endOfRules; rule <<= 1 {
		if Solid.Has(rule) || !Postgres.Has(rule) {
			t.Errorf("rule %#x: solid has it %v, postgres has it %v", rule, Solid.Has(rule), Postgres.Has(rule))
		}
	}
}

func TestStoredNames(t *testing.T) {
	var d Dialect
	if err := d.UnmarshalText([]byte("postgres")); err != nil || d != Postgres {
		t.Errorf("got %v, %v", d, err)
	}
	if err := d.UnmarshalText([]byte("oracle")); err == nil {
		t.Error("an unknown dialect was read")
	}
}
