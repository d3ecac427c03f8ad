package system

import (
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
)

// root is the top folder of the module.
const root = "../../.."

func TestMain(m *testing.M) {
	dbtest.Main(m, map[string]func(dsn string) error{"transfer": transferChild, "load": loadChild, "read": readChild, "create": createChild})
}
