package routine

import (
	"sync"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/freelist"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

type kind uint8

const (
	procedureKind kind = iota
	functionKind
	triggerKind
)

// program is a compiled body. It is immutable, and connections share it.
type program struct {
	kind   kind
	object catalog.Object
	text   string
	// typesFrom is the schema that gave it a user's type, if it declares one. It serves no other.
	typesFrom *catalog.Snapshot

	steps       []step
	variables   []variable
	slots       map[string]int // of the variables, by variableKey
	cursors     map[string]int
	expressions int

	// The parameters start at firstParam, and the result's columns follow them.
	firstParam, firstResult, results int
	defaults                         []*expression // by parameter; nil where there is none

	streams    bool // it has a RETURN ROW
	positioned bool // it may say WHERE CURRENT OF
	readsOnly  bool // it is declared not to change the database
	strict     bool // a NULL argument gives a NULL result

	trigger *rowBinding

	idle freelist.List[Activation]
}

// step is one instruction. It goes on to the next unless it moves the activation.
type step struct {
	at  int // in the program's text
	run func(a *Activation) error
}

// namesUpTo returns what shows the binder the variables declared so far.
func (p *program) namesUpTo(visible int, columnsFirst bool) func(*binder.Env) {
	return func(env *binder.Env) {
		schema := env.Catalog
		env.Variable = func(name ast.Name) (int, value.Type, bool) {
			slot, found := p.slots[variableKey(name)]
			if !found || slot >= visible {
				return 0, value.Type{}, false
			}
			return slot, boundType(schema, p.variables[slot].typ), true
		}
		env.ColumnsFirst = columnsFirst
		if p.trigger != nil {
			env.Pins = p.trigger.pinsFor()
		} else if routine, ok := p.object.(*catalog.Routine); ok {
			env.Pins = routine.Pins
		}
	}
}

// Cache keeps the compiled routines and triggers of a database. Its zero value is ready.
type Cache struct {
	mu       sync.RWMutex
	programs map[catalog.ID]*program
	sweepAt  int
}

// get returns the program of a routine or trigger, compiling it if its definition or its table has changed.
func (c *Cache) get(runner statement.Runner, schema *catalog.Snapshot, o catalog.Object) (*program, error) {
	id := o.Head().ID
	c.mu.RLock()
	p := c.programs[id]
	c.mu.RUnlock()
	if p != nil && p.object == o && (p.typesFrom == nil || p.typesFrom == schema) &&
		(p.trigger == nil || p.trigger.table == schema.Table(o.Head().Parent)) {
		return p, nil
	}
	p, err := load(runner, schema, o)
	if err != nil {
		failure := sqlerr.Unpositioned(err)
		failure.Where = "in " + describe(o)
		return nil, failure
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	if c.programs == nil {
		c.programs = make(map[catalog.ID]*program)
	}
	if len(c.programs) >= c.sweepAt {
		for cached := range c.programs {
			if schema.Get(cached) == nil {
				delete(c.programs, cached)
			}
		}
		c.sweepAt = 2*len(c.programs) + 16
	}
	c.programs[id] = p
	return p, nil
}

// load compiles a stored definition.
func load(runner statement.Runner, schema *catalog.Snapshot, o catalog.Object) (*program, error) {
	scope, err := scopeOf(schema, o, o.Head().Owner)
	if err != nil {
		return nil, err
	}
	env := &binder.Env{Catalog: schema, Path: scope.Path, User: scope.User, Dialect: scope.Dialect}
	var c *compiler
	switch o := o.(type) {
	case *catalog.Routine:
		var node *ast.CreateRoutine
		if node, err = parseDefinition[*ast.CreateRoutine](o.Dialect, o.Definition); err == nil {
			c, err = compileRoutine(env, o, node)
		}
	case *catalog.Trigger:
		var node *ast.CreateTrigger
		if node, err = parseDefinition[*ast.CreateTrigger](o.Dialect, o.Definition); err == nil {
			c, err = compileTrigger(env, o, node)
		}
	}
	if err != nil {
		return nil, err
	}
	return c.link(runner), nil
}

func parseDefinition[Node ast.Statement](d dialect.Dialect, text string) (node Node, err error) {
	script, err := parser.For(d).Parse(text)
	if err != nil {
		return node, err
	}
	if len(script.Statements) == 1 {
		if node, ok := script.Statements[0].Node.(Node); ok {
			return node, nil
		}
	}
	return node, sqlerr.Corrupt("the stored definition is not a CREATE statement of its kind")
}

// scopeOf returns the scope that a body runs in. A trigger acts for the owner of its table, unless it is a guest there.
func scopeOf(schema *catalog.Snapshot, o catalog.Object, caller catalog.ID) (session.Scope, error) {
	if o == catalog.Object(backgroundJobInfo) {
		return session.Scope{User: caller, Path: catalog.NewPath(catalog.DefaultCatalog)}, nil
	}
	home := o
	if _, ok := o.(*catalog.Trigger); ok {
		home = schema.Get(o.Head().Parent)
	}
	if home == nil || schema.Get(home.Head().Parent) == nil {
		return session.Scope{}, sqlerr.New(sqlerr.UndefinedFunction, "%s was dropped while the statement ran", describe(o))
	}
	scope := session.Scope{User: home.Head().Owner, Path: schema.PathOf(home.Head().Parent, o.Head().Dialect), Dialect: o.Head().Dialect}
	if routine, ok := o.(*catalog.Routine); ok && routine.Invoker {
		scope.User = caller
	} else if trigger, ok := o.(*catalog.Trigger); ok && trigger.Guest {
		scope.User = trigger.Owner
	}
	return scope, nil
}

func describe(o catalog.Object) string { return o.Kind() + ` "` + o.Head().Name + `"` }
