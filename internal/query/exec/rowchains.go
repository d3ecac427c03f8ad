package exec

import "github.com/solidgo/solidgo/internal/query/hashtable"

// endOfChain ends a list of rows. It is also what a table gives for a key that it lacks.
const endOfChain = hashtable.Absent

// rowChains lists, in the order of their arrival, the rows that have each key.
type rowChains struct {
	keys *hashtable.Table
	// While every row has a new key, a key's number is its row's, and no links are kept.
	linked      bool
	first, last []int32 // by key
	following   []int32 // by row
}

func (c *rowChains) bytes() int64 { return c.keys.Bytes() + 4*int64(2*len(c.first)+len(c.following)) }

func (c *rowChains) reset() {
	c.keys.Reset()
	c.linked, c.first, c.last, c.following = false, emptied(c.first), emptied(c.last), emptied(c.following)
}

// add links the next row to the key of that number, which is hashtable.Absent if the row matches nothing.
func (c *rowChains) add(row, key int) {
	if !c.linked {
		if key == row {
			return
		}
		c.linked = true
		for i := range int32(row) {
			c.first, c.last, c.following = append(c.first, i), append(c.last, i), append(c.following, endOfChain)
		}
	}
	c.following = append(roomFor(c.following, 1), endOfChain)
	switch {
	case key == len(c.first):
		c.first, c.last = append(roomFor(c.first, 1), int32(row)), append(roomFor(c.last, 1), int32(row))
	case key != hashtable.Absent:
		c.following[c.last[key]], c.last[key] = int32(row), int32(row)
	}
}

func (c *rowChains) head(key int) int {
	if c.linked && key != hashtable.Absent {
		return int(c.first[key])
	}
	return key
}

func (c *rowChains) after(row int) int {
	if c.linked {
		return int(c.following[row])
	}
	return endOfChain
}
