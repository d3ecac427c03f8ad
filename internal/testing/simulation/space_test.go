package simulation

import (
	"fmt"
	"testing"

	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

const createFiller = "CREATE TABLE filler (id INT PRIMARY KEY, name TEXT UNIQUE, body TEXT)"

// fill adds about 1 MB of rows, some large, whose keys no other round has.
func fill(round int) string {
	return fmt.Sprintf(`INSERT INTO filler
		SELECT i, md5(i::text), repeat('x', CASE WHEN i %% 100 = 0 THEN 20000 ELSE 200 END) FROM generate_series(%d, %d) i`,
		round*2000, round*2000+1999)
}

var waysToEmpty = map[string]string{
	"delete":   "DELETE FROM filler",
	"thin out": "DELETE FROM filler WHERE id % 500 <> 1",
	"truncate": "TRUNCATE filler",
	"drop":     "DROP TABLE filler; " + createFiller,
}

func TestSpaceIsReused(t *testing.T) {
	t.Parallel()
	for name, empty := range waysToEmpty {
		t.Run(name, func(t *testing.T) {
			disk := vfs.NewMemory()
			_, s := open(t, options(disk))
			s.run(t, createFiller)
			var sizes []int
			for round := range 10 {
				s.run(t, fill(round)+"; CHECKPOINT; "+empty+"; CHECKPOINT; BEGIN; "+fill(100)+"; CHECKPOINT; ROLLBACK; CHECKPOINT")
				size := 0
				for _, data := range filesOn(t, disk) {
					size += len(data)
				}
				sizes = append(sizes, size)
			}
			if sizes[9] > sizes[2]*11/10 {
				t.Errorf("the files grow: %d", sizes)
			}
		})
	}
}

func TestVacuumGivesSpaceBack(t *testing.T) {
	t.Parallel()
	for name, empty := range waysToEmpty {
		t.Run(name, func(t *testing.T) {
			disk := vfs.NewFaulty()
			_, s := open(t, options(disk))
			// The last table's pages lie at the end of the file, and so have to move.
			s.run(t, createFiller+"; "+fill(0)+"; "+fill(1)+"; CHECKPOINT; CREATE TABLE last AS SELECT 42 AS n; CHECKPOINT")
			full := len(readFile(t, disk, dataFile))
			s.run(t, empty)
			s.run(t, "VACUUM")
			if size := len(readFile(t, disk, dataFile)); size > full/8 {
				t.Errorf("%d bytes of %d are left", size, full)
			}
			_, s = open(t, options(disk.Crash(1)))
			must.Succeed(t, s.Check(ctx))
			s.want(t, "SELECT n FROM last", "42")
		})
	}
}
