package admin

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
)

// Line is a row of a command's answer. RC is 0 for success.
type Line struct {
	RC   int
	Text string
}

// accessLevel says who may run a command.
type accessLevel uint8

const (
	anyone accessLevel = iota
	console
	administrator
)

type command struct {
	name, abbreviation, arguments string
	needs                         accessLevel
	// run panics with a *sqlerr.Error if the command is wrong, and returns the failure of its work.
	run func(*call) error
}

func commands() []command {
	const routineArguments = "{on | off} user NAME {procedure | function | trigger | table} NAME"
	return []command{
		{"abort", "", "[backup | netbackup]", administrator, (*call).abort},
		{"backgroundjob", "bgjob", "[list [-l] [user USER] | abort [JOB | user USER | all] | delete errorinfo [JOB | user USER | all]]", console, (*call).backgroundJob},
		{"backup", "bak", "[-s] [DIRECTORY | FILE]", administrator, (*call).backup},
		{"backuplist", "bls", "", console, (*call).backupList},
		{"check", "", "", administrator, (*call).check},
		{"checkpointing", "cp", "[on | off]", administrator, (*call).checkpointing},
		{"cleanbgjobinfo", "cleanbgi", "", administrator, (*call).cleanJobInfo},
		{"close", "clo", "", console, (*call).close},
		{"describe", "des", "parameter SECTION.NAME", anyone, (*call).describe},
		{"errorcode", "ec", "{CODE | all}", anyone, (*call).errorCode},
		{"filespec", "fs", "", console, (*call).fileSpec},
		{"help", "?", "", anyone, (*call).help},
		{"info", "", "[NAME ...]", console, (*call).info},
		{"makecp", "mcp", "[-s]", console, (*call).makeCheckpoint},
		{"memory", "mem", "", console, (*call).memory},
		{"messages", "mes", "[warnings | errors] [COUNT]", console, (*call).messages},
		{"monitor", "mon", "{on | off} [user {NAME | ID}]", administrator, (*call).monitor},
		{"netbackup", "nbak", "[-s] connect URL [dir NAME]", administrator, (*call).netBackup},
		{"netbackuplist", "nbls", "", console, (*call).netBackupList},
		{"netstat", "", "", console, (*call).netstat},
		{"notify", "not", "user {NAME | ID | all} MESSAGE", console, (*call).notify},
		{"open", "ope", "", console, (*call).open},
		{"parameter", "par", "[-r] [SECTION[.NAME[=[VALUE | *]]]]", console, (*call).parameter},
		{"perfmon", "pmon", "[-c | -r] [-xtime] [-xtimediff] [-xnames] [-xdiff] [PREFIX ...] | diff {start FILE MILLISECONDS | stop}", console, (*call).perfmon},
		{"pid", "", "", console, (*call).pid},
		{"proctrace", "ptrc", routineArguments, administrator, (*call).proctrace},
		{"protocols", "prot", "", anyone, (*call).protocols},
		{"report", "rep", "FILE", administrator, (*call).report},
		{"shutdown", "sd", "[force]", administrator, (*call).shutdown},
		{"sqllist", "", "[top COUNT]", administrator, (*call).sqlList},
		{"status", "sta", "[backup | netbackup]", console, (*call).status},
		{"throwout", "to", "{NAME | ID | all}", console, (*call).throwOut},
		{"tid", "", "", anyone, (*call).threadID},
		{"trace", "tra", "{on | off} [sql] [rpc] [info [LEVEL]] [all]", administrator, (*call).trace},
		{"userid", "uid", "", anyone, (*call).userID},
		{"userlist", "ul", "[-l] [NAME | ID]", console, (*call).userList},
		{"usertrace", "utrc", routineArguments, administrator, (*call).usertrace},
		{"version", "ver", "", anyone, (*call).version},
	}
}

// unsupportedCommands are solidDB's other commands, with their abbreviations.
var unsupportedCommands = []struct{ names, reason string }{
	{"errorexit erex assertexit asex", "nothing ends the host process; the database closes with its last sql.DB"},
	{"hotstandby hsb solconnector", "there is no replication"},
	{"runmerge rm startmerge sm", "old row versions are dropped as they fall out of use; VACUUM shrinks the file"},
	{"save", "there is no configuration file; set options in the data source name"},
}

// call is one run of a command.
type call struct {
	*Server
	arguments
	ctx    context.Context
	caller *Connection
	scope  event.Scope
	lines  []Line
}

// Command carries out ADMIN COMMAND. A command that is wrong or not allowed is an error. One
// whose work fails answers with a line whose RC is not 0. No command is part of a transaction.
func (c *Connection) Command(ctx context.Context, scope event.Scope, text string) (lines []Line, err error) {
	run := &call{Server: c.Server, ctx: ctx, caller: c, scope: scope}
	var failure error
	if err := sqlerr.Protect(func() error {
		failure = run.run(text)
		return nil
	}); err != nil {
		return nil, err
	}
	switch {
	case failure != nil && ctx.Err() != nil:
		return nil, sqlerr.Canceled(ctx)
	case failure != nil:
		run.lines = append(run.lines, Line{errorNumber(failure), failure.Error()})
	}
	return run.lines, nil
}

func (c *call) run(text string) error {
	text = strings.TrimSpace(text)
	end := strings.IndexAny(text+" ", " \t\r\n-")
	name, all := strings.ToLower(text[:end]), commands()
	if i := slices.IndexFunc(all, func(k command) bool { return name != "" && (k.name == name || k.abbreviation == name) }); i >= 0 {
		c.arguments = arguments{command: &all[i], text: text[end:]}
		c.require(all[i].needs)
		return all[i].run(c)
	}
	for _, r := range unsupportedCommands {
		if slices.Contains(strings.Fields(r.names), name) {
			panic(sqlerr.Hinted(sqlerr.Unsupported("the administration command %q", name), "%s", r.reason))
		}
	}
	err := sqlerr.Hinted(sqlerr.New(sqlerr.SyntaxError, "unknown administration command %q", name), "ADMIN COMMAND 'help' lists them")
	panic(sqlerr.Suggest(err, name, sqlerr.Names(all, func(k command) string { return k.name })))
}

func (c *call) require(needs accessLevel) {
	if err := needs.check(c.scope.Schema.RightsOf(c.scope.User), fmt.Sprintf("the command %q", c.command.name)); err != nil {
		panic(err)
	}
}

func (needs accessLevel) check(rights catalog.Rights, what string) *sqlerr.Error {
	switch {
	case needs == anyone || rights.IsAdmin() || needs == console && rights.Has(catalog.ConsoleRole):
		return nil
	case needs == console:
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: %s needs an administrator or SYS_CONSOLE_ROLE", what)
	}
	return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: %s needs an administrator", what)
}

// say adds a line to the answer.
func (c *call) say(format string, args ...any) {
	c.lines = append(c.lines, Line{Text: strings.ToValidUTF8(fmt.Sprintf(format, args...), "?")})
}

func (c *call) help() error {
	c.end()
	for _, k := range commands() {
		name := k.name
		if k.abbreviation != "" {
			name += " (" + k.abbreviation + ")"
		}
		c.say("%s", strings.TrimSpace(name+" "+k.arguments))
	}
	return nil
}
