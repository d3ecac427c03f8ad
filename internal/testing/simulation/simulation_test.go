package simulation

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

const backupFile = "backup.db"

// A simulation is one database through many lives. While the database is closed, a copy of it is independent.
type simulation struct {
	random      *rand.Rand
	disk        *vfs.Faulty
	wrap        func(vfs.FS) vfs.FS // stands between the engine and the disk, if set
	cacheBytes  int64
	largestBody int
	relaxed     [3]bool // by client
	bulky       bool    // its statements include loads

	history
	journalRows int
	lastLoad    int
	powerWasCut bool  // since the last recovery
	backup      state // what the backup file holds, if it is there
	backupDone  bool

	db            *engine.Database
	clients       []*client
	admin, reader session
	handleClosed  bool // its sessions alone keep the database open
	diskErrors    int  // in this life

	trace []string
	tally tally
}

// tally counts what a run has met, so that a test can tell that it proved something.
type tally struct {
	cuts, recoveryCuts, kills, commits, lostTails, savepoints, checkpoints, backups, loads, seals int
}

func (t *tally) add(other tally) {
	*t = tally{t.cuts + other.cuts, t.recoveryCuts + other.recoveryCuts, t.kills + other.kills, t.commits + other.commits,
		t.lostTails + other.lostTails, t.savepoints + other.savepoints, t.checkpoints + other.checkpoints, t.backups + other.backups,
		t.loads + other.loads, t.seals + other.seals}
}

func newSimulation(seed uint64) *simulation {
	random := rand.New(rand.NewPCG(seed, 0))
	return &simulation{
		random: random, disk: vfs.NewFaulty(), history: history{states: []state{{}}},
		cacheBytes:  []int64{64 << 10, 256 << 10, 8 << 20}[random.IntN(3)],
		largestBody: []int{300, 300, 9000, 9000, 40000}[random.IntN(5)],
		relaxed:     [][3]bool{{}, {true, true, true}, {true, false, true}}[seed%3],
		bulky:       seed%8 == 7,
	}
}

// A violation is a broken promise. It unwinds a simulation as far as try.
type violation struct{ error }

func (s *simulation) failf(format string, args ...any) { panic(violation{fmt.Errorf(format, args...)}) }

// try runs a part of the simulation, and returns the first violation with the steps that led to it.
func (s *simulation) try(part func()) (err error) {
	defer func() {
		switch panicked := recover().(type) {
		case nil:
		case violation:
			err = fmt.Errorf("%w\nafter:\n%s", panicked.error, strings.Join(s.trace[max(len(s.trace)-*traceSteps, 0):], "\n"))
		default:
			panic(panicked)
		}
	}()
	part()
	return nil
}

func (s *simulation) note(who, what string, err error) {
	if err != nil {
		what += " -> " + err.Error()
	}
	s.trace = append(s.trace, who+": "+what)
}

func (s *simulation) troubled() bool {
	return s.diskErrors > 0 || s.disk.Injected() || s.disk.PoweredOff()
}

// succeeded reports whether err is nil. Any other must be the disk's, and name its cause.
func (s *simulation) succeeded(who, what string, err error) bool {
	switch s.note(who, what, err); {
	case err == nil:
		return true
	case sqlerr.Is(err, sqlerr.DiskFull) && strings.Contains(err.Error(), "no space"):
	case sqlerr.Is(err, sqlerr.IOError) && s.troubled() && strings.Contains(err.Error(), "could not"):
	default:
		s.failf("unexpected error: %v", err)
	}
	s.diskErrors++
	return false
}

func (s *simulation) options(path string) engine.Options {
	o := options(s.disk)
	o.CheckpointBytes = 16 << 10 // so that checkpoints evict pieces and shorten the log's files
	if o.Path, o.CacheBytes = path, s.cacheBytes; s.wrap != nil {
		o.FS = s.wrap(s.disk)
	}
	return o
}

func (s *simulation) connect(db *engine.Database, relaxed bool) session {
	c, err := db.Connect(engine.SessionOptions{Relaxed: relaxed})
	if err != nil {
		s.failf("cannot connect: %v", err)
	}
	return session{c}
}

// open recovers the database, and reports whether the disk let it.
func (s *simulation) open() bool {
	var err error
	s.diskErrors, s.handleClosed = 0, false
	if s.db, err = engine.Open(s.options(dataFile)); !s.succeeded("engine", "open", err) {
		return false
	}
	s.admin, s.reader, s.clients = s.connect(s.db, false), s.connect(s.db, false), nil
	for i, relaxed := range s.relaxed {
		s.clients = append(s.clients, &client{session: s.connect(s.db, relaxed), name: fmt.Sprint("client", i), relaxed: relaxed})
	}
	return true
}

func (s *simulation) close() {
	err := cmp.Or(s.admin.Close(), s.reader.Close())
	for _, c := range s.clients {
		err = cmp.Or(err, c.Close())
	}
	if !s.handleClosed {
		err = cmp.Or(err, s.db.Close())
	}
	if s.succeeded("engine", "close", err) && !s.troubled() {
		s.synced()
	}
}

// seal closes the handle, or after that a connection, beside the clients' transactions. That must leave one whole file.
func (s *simulation) seal() {
	closing := s.db.Close
	if s.handleClosed {
		closing = s.connect(s.db, false).Close
	}
	if s.handleClosed = true; !s.succeeded("engine", "seal", closing()) || s.troubled() {
		return
	}
	s.synced()
	s.tally.seals++
	disk := s.disk.Clone() // so that looking is not among the calls that may fail
	for _, name := range logFiles {
		if _, err := disk.Open(name, vfs.ReadOnly); err == nil {
			s.failf("%s is left", name)
		}
	}
}

// inspect checks a database's integrity and dumps it.
func inspect(c session) (lines []string, sparse int, err error) {
	if rows, err := c.query("ADMIN COMMAND 'check'"); err != nil || !slices.Equal(rows, []string{"0|No fault found"}) {
		return nil, 0, fmt.Errorf("the integrity check gave %q, %v", rows, err)
	}
	return dump(c)
}

// verify requires the recovered database to be sound and in an allowed state,
// which from then on must last.
func (s *simulation) verify() {
	lines, sparse, err := inspect(s.admin)
	if err != nil {
		s.failf("after recovery: %v", err)
	}
	found, err := s.match(lines, sparse, s.powerWasCut)
	if err != nil {
		s.failf("%v", err)
	}
	if len(s.states) > 1 && slices.Equal(lines, s.states[0].lines()) && !slices.Equal(lines, s.latest().lines()) {
		s.tally.lostTails++
	}
	s.history, s.powerWasCut = history{states: []state{found}}, false
	if s.backup != nil {
		s.verifyBackup()
	}
}

// verifyBackup requires the backup to be whole, or else absent and unacknowledged.
func (s *simulation) verifyBackup() {
	want := history{states: []state{s.backup}}
	o := s.options(backupFile)
	o.MustExist = true
	db, err := engine.Open(o)
	if s.backup = nil; sqlerr.Is(err, sqlerr.UndefinedFile) && !s.backupDone {
		return
	} else if err != nil {
		s.failf("backup: %v", err)
	}
	c := s.connect(db, false)
	lines, sparse, err := inspect(c)
	if err == nil {
		_, err = want.match(lines, sparse, false)
	}
	if err := cmp.Or(err, c.Close(), db.Close(), s.disk.Remove(backupFile), s.disk.SyncDir(backupFile)); err != nil {
		s.failf("backup: %v", err)
	}
	s.tally.backups++
}

func (s *simulation) cutPower() {
	s.note("disk", "power cut", nil)
	s.disk, s.powerWasCut = s.disk.Crash(s.random.Uint64()), true
	s.tally.cuts++
}

// kill ends the process but not the machine, so unsynced data stays at risk.
func (s *simulation) kill() {
	s.note("disk", "process killed", nil)
	s.disk = s.disk.Clone()
	s.tally.kills++
}

// recover opens the database on a sound disk and verifies it.
func (s *simulation) recover() {
	if !s.open() {
		s.failf("the database does not open")
	}
	s.verify()
}

// live recovers the database and uses it until the power goes or the process dies.
func (s *simulation) live() {
	const recoveryWrites, lifeWrites, lifeSteps = 24, 120, 60
	if s.random.IntN(3) == 0 {
		s.disk.CutPowerAfter(1 + s.random.IntN(recoveryWrites))
	}
	if s.open() && !s.disk.PoweredOff() {
		s.disk.CutPowerAfter(0)
		s.verify()
		s.disk.CutPowerAfter(1 + s.random.IntN(lifeWrites))
		for steps := s.random.IntN(lifeSteps); steps > 0 && !s.disk.PoweredOff(); steps-- {
			s.step()
		}
		if !s.disk.PoweredOff() && s.random.IntN(2) == 0 {
			s.disk.CutPowerAfter(1 + s.random.IntN(recoveryWrites))
			s.close()
		}
	} else {
		s.tally.recoveryCuts++
	}
	if s.random.IntN(6) == 0 {
		s.kill()
	} else {
		s.cutPower()
	}
}

// run goes through lives until the power has been cut so many times.
func (s *simulation) run(cuts int) error {
	return s.try(func() {
		for s.tally.cuts < cuts {
			s.live()
		}
		s.recover()
	})
}
