package admin

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
)

// state is a switch as the number of a system event.
func state(on bool) *int64 {
	if on {
		return new(int64(1))
	}
	return new(int64(0))
}

func (c *call) monitor() error {
	on, who := c.choose("on", "off") == "on", connectionFilter{all: true}
	if c.accept("user") {
		who = c.connectionFilter()
	}
	c.end()
	if who.connection != 0 && len(c.selected(who)) == 0 {
		return who.missing()
	}
	c.changeTraces(func(t *traces) {
		if who.all || t.monitoredUsers == nil {
			t.monitoredUsers, t.monitoredConnections = make(map[catalog.ID]bool), make(map[uint64]bool)
		}
		switch {
		case who.all:
			t.monitorAll = on
		case who.connection != 0:
			if t.monitoredConnections[who.connection] = on; !on && !t.monitorAll && len(t.monitoredUsers) == 0 {
				delete(t.monitoredConnections, who.connection)
			}
		default:
			if t.monitoredUsers[who.user] = on; !on && !t.monitorAll {
				delete(t.monitoredUsers, who.user)
			}
		}
	})
	c.Events.Announce(event.Notice{Event: event.MonitorState, Connection: who.connection, Number: state(on), Text: c.scope.Schema.NameOf(who.user)})
	c.say("Monitoring is %s", onOff(on))
	return nil
}

func (c *call) trace() error {
	on := c.choose("on", "off") == "on"
	sql, level := !c.more(), int64(-1)
	if sql && !on {
		c.traces.messages.Store(false)
		level = 0
	}
	for c.more() {
		switch option := c.choose("sql", "info", "all", "rpc", "sync", "flowplans"); option {
		case "sql":
			sql = true
		case "rpc":
			c.servers()
			c.traces.messages.Store(on)
		case "all":
			c.traces.messages.Store(on)
			if sql = true; !on {
				level = 0
			}
		case "info":
			if level = infoDefault; c.atNumber() {
				level = c.numberIn("a level", 0, infoMax)
			}
			if !on {
				level = 0
			}
		default:
			panic(sqlerr.Unsupported("the trace option %q", option))
		}
	}
	c.changeTraces(func(t *traces) {
		if sql {
			t.sql = on
		}
		if level >= 0 {
			t.infoLevel.Store(int32(level))
		}
	})
	c.Events.Announce(event.Notice{Event: event.TraceState, Connection: c.caller.id(), Number: state(on)})
	c.say("Tracing is %s", onOff(on))
	return nil
}

func (c *call) proctrace() error { return c.traceRoutine(true) }
func (c *call) usertrace() error { return c.traceRoutine(false) }

func (c *call) traceRoutine(steps bool) error {
	on := c.choose("on", "off") == "on"
	c.choose("user")
	user := c.userNamed(c.word("a user's name"))
	kind := c.choose("procedure", "function", "trigger", "table")
	name, err := parser.ParseName(c.rest("a name"))
	if err != nil {
		c.usage("a name")
	}
	objects := c.findTraced(kind, name)
	c.changeTraces(func(t *traces) {
		if t.routines == nil {
			t.routines = make(map[tracedRoutine]bool)
		}
		for _, o := range objects {
			key := tracedRoutine{user, o.Head().ID, steps}
			if t.routines[key] = true; !on {
				delete(t.routines, key)
			}
		}
	})
	c.say("Tracing of %s %s is %s", kind, objects[0].Head().Name, onOff(on))
	return nil
}

// findTraced may find several triggers, as their names need only differ within a table.
func (c *call) findTraced(kind string, name ast.Name) (objects []catalog.Object) {
	schema := c.scope.Schema
	if kind != "trigger" {
		space := catalog.Routines
		if kind == "table" {
			space = catalog.Relations
		}
		o, err := schema.Lookup(c.scope.Path, schema.RightsOf(c.scope.User), space, kind, name)
		if err != nil {
			panic(sqlerr.Unpositioned(err))
		}
		return []catalog.Object{o}
	}
	var qualifier []string
	for _, part := range name.Qualifier() {
		qualifier = append(qualifier, part.Name)
	}
	for home := range schema.Searched(c.scope.Path, qualifier) {
		for t := range schema.Children(home, catalog.Relations) {
			if o := schema.Named(t.Head().ID, catalog.Triggers, name.Object()); o != nil {
				objects = append(objects, o)
			}
		}
		if objects != nil {
			return objects
		}
	}
	panic(sqlerr.New(sqlerr.UndefinedObject, "trigger %q does not exist", name))
}
