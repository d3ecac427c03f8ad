package routine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// backgroundJobInfo has its caller's rights, and so shows what the system table shows that user.
var backgroundJobInfo = &catalog.Routine{
	Header: catalog.Header{
		ID: catalog.FirstUserObjectID - 1, Name: "sys_getbackgroundjob_info", Owner: catalog.Administrator,
	},
	Invoker: true,
	Params:  []catalog.Parameter{{In: true, Column: catalog.Column{Name: "jobid", Type: value.TypeOf(value.Int)}}},
	Returns: []catalog.Column{
		{Name: "id", Type: value.TypeOf(value.Int)}, {Name: "stmt", Type: value.TypeOf(value.Text)},
		{Name: "user_id", Type: value.TypeOf(value.Int)}, {Name: "error_code", Type: value.TypeOf(value.Int)},
		{Name: "error_text", Type: value.TypeOf(value.Text)},
	},
	Definition: `CREATE PROCEDURE sys_getbackgroundjob_info(jobid INT)
RETURNS (id INT, stmt TEXT, user_id INT, error_code INT, error_text TEXT)
BEGIN
  EXEC SQL WHENEVER SQLERROR ABORT;
  EXEC SQL PREPARE failure SELECT j.id, j.stmt, j.user_id, j.error_code, j.error_text FROM _system.sys_backgroundjob_info j WHERE j.id = ?;
  EXEC SQL EXECUTE failure USING (jobid) INTO (id, stmt, user_id, error_code, error_text);
  EXEC SQL FETCH failure;
  IF NOT SQLSUCCESS THEN
    RETURN NO ROW;
  END IF;
END`,
}

// findSystemProcedure returns the built-in procedure of that name, which anyone may call, or nil.
func findSystemProcedure(name ast.Name) *catalog.Routine {
	if name.Object().Key == backgroundJobInfo.Name && (len(name) == 1 || name.Schema().Key == "_system") {
		return backgroundJobInfo
	}
	return nil
}
