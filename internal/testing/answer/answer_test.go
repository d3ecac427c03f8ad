package answer

import "testing"

func TestCompare(t *testing.T) {
	for _, c := range []struct {
		name      string
		got, want Rows
		tolerance float64
		same      bool
	}{
		{"equal", Rows{{"a", "1"}}, Rows{{"a", "1"}}, 0, true},
		{"missing row", Rows{{"a"}}, Rows{{"a"}, {"b"}}, 0, false},
		{"extra row", Rows{{"a"}}, nil, 0, false},
		{"missing column", Rows{{"a"}}, Rows{{"a", "b"}}, 0, false},
		{"other scale", Rows{{"1.50"}}, Rows{{"1.5"}}, 0, false},
		{"within tolerance", Rows{{"100.00001"}}, Rows{{"100"}}, 1e-6, true},
		{"past tolerance", Rows{{"100.01"}}, Rows{{"100"}}, 1e-6, false},
		{"NULL is not zero", Rows{{"NULL"}}, Rows{{"0"}}, 1e-6, false},
	} {
		if err := Compare(c.got, c.want, c.tolerance); (err == nil) != c.same {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}
