package engine

import (
	"sync"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

const (
	// A generation's weight is the length of its texts, plus textWeight for each.
	// Trees and plans take some tens of times that.
	maxGenerationWeight = 256 << 10
	textWeight          = 200
)

// textCache keeps what is made from the texts in use. One that goes unused for a whole generation is dropped.
type textCache[T any] struct {
	mu         sync.Mutex
	young, old map[string]*T
	weight     int // of young
}

func (c *textCache[T]) get(text string) *T {
	c.mu.Lock()
	defer c.mu.Unlock()
	made := c.young[text]
	if made == nil {
		if made = c.old[text]; made != nil {
			c.add(text, made)
		}
	}
	return made
}

func (c *textCache[T]) put(text string, made *T) {
	if len(text) <= maxGenerationWeight/2 {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.add(text, made)
	}
}

func (c *textCache[T]) add(text string, made *T) {
	if c.young == nil || c.weight >= maxGenerationWeight {
		c.young, c.old, c.weight = make(map[string]*T), c.young, 0
	}
	c.young[text] = made
	c.weight += len(text) + textWeight
}

// definitions holds scripts that only define, for the whole process, since tests give one new
// database after another the same schema. They have no plans, so they depend on their text and dialect alone and never change.
var definitions [dialect.Count]textCache[Script]

// onlyDefines leaves out whatever holds plans, rows or passwords, which must not outlive their database.
func (s *Script) onlyDefines() (defines bool) {
	for i := range s.statements {
		switch s.statements[i].node.(type) {
		case *ast.CreateTable, *ast.CreateIndex, *ast.CreateView, *ast.CreateSequence, *ast.CreateDomain, *ast.CreateType,
			*ast.CreateSchema, *ast.CreateRoutine, *ast.CreateTrigger, *ast.Alter, *ast.Drop, *ast.Comment:
			defines = true
		case *ast.Begin, *ast.Commit:
		default:
			return false
		}
	}
	return defines
}
