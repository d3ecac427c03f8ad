package system

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/sqltest"
)

// TestScripts runs every script under testdata. Each must also leave a database that survives a power cut.
func TestScripts(t *testing.T) {
	err := filepath.WalkDir(root+"/testdata", func(path string, _ fs.DirEntry, err error) error {
		name, isScript := strings.CutSuffix(filepath.ToSlash(path), ".test")
		if err != nil || !isScript {
			return err
		}
		text, err := os.ReadFile(path)
		t.Run(strings.TrimPrefix(name, root+"/testdata/"), func(t *testing.T) {
			t.Parallel()
			db := newScriptDatabase(t)
			if runScript(t, path, sqltest.Script{Text: string(text)}, db) == 0 {
				t.Error("the script ran nothing")
			}
			if err := errors.Join(dbtest.Check(db.connector), db.Restart(true, func() {})); err != nil {
				t.Errorf("after the script: %v", err)
			}
		})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func runScript(t *testing.T, path string, script sqltest.Script, db sqltest.Database) (ran int) {
	const mostShown = 20
	ran, failures := script.Run(db)
	for _, failure := range failures[:min(len(failures), mostShown)] {
		t.Errorf("\n%s:%s", path, failure)
	}
	if len(failures) > mostShown {
		t.Errorf("%d of %d records failed", len(failures), ran)
	}
	return ran
}

// scriptDatabase is a database file on a simulated disk.
type scriptDatabase struct {
	disk      *vfs.Faulty
	connector *solidgo.Connector
	pools     []*sql.DB
}

func newScriptDatabase(t *testing.T) *scriptDatabase {
	db := &scriptDatabase{disk: vfs.NewFaulty()}
	if err := db.open(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := db.close(); err != nil {
			t.Error(err)
		}
	})
	return db
}

func (db *scriptDatabase) open() (err error) {
	if db.connector, err = solidgo.NewConnector(solidgo.Config{Path: "test.db"}); err != nil {
		return err
	}
	dbtest.OnFS(db.connector, db.disk, 0)
	return dbtest.Check(db.connector)
}

func (db *scriptDatabase) close() (err error) {
	for _, pool := range db.pools {
		err = errors.Join(err, pool.Close())
	}
	db.pools = nil
	return errors.Join(err, db.connector.Close())
}

func (db *scriptDatabase) Connect(options string) (*sql.Conn, func() bool, error) {
	config, err := solidgo.ParseDSN("test.db?" + options)
	if err != nil {
		return nil, nil, err
	}
	connector, err := solidgo.NewConnector(config)
	if err == nil {
		err = engine.HandleOf(connector).Share(engine.HandleOf(db.connector))
	}
	if err != nil {
		return nil, nil, err
	}
	// With no idle connections, closing one ends its session.
	pool := sql.OpenDB(connector)
	pool.SetMaxIdleConns(0)
	db.pools = append(db.pools, pool)
	conn, err := pool.Conn(context.Background())
	if err != nil {
		return nil, nil, err
	}
	session, err := dbtest.SessionOf(conn)
	return conn, session.Waiting, err
}

func (db *scriptDatabase) Restart(crash bool, disconnect func()) error {
	if crash {
		db.disk = db.disk.Crash(1)
	}
	disconnect()
	if err := db.close(); err != nil {
		return err
	}
	return db.open()
}
