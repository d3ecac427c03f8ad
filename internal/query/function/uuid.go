package function

import (
	"time"

	"github.com/google/uuid"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func uuidFunctions() []scalarRow {
	return []scalarRow{
		strict("gen_random_uuid uuidv4 uuid_generate_v4() uuid", generating(uuid.NewRandom)).volatile(),
		strict("uuidv7 uuid_generate_v7() uuid", generating(uuid.NewV7)).volatile(),
		strict("uuid_nil() uuid", constant(value.NewUUID(uuid.Nil))),
		strict("uuid_extract_version(uuid) smallint", unary(uuidVersion)),
		strict("uuid_extract_timestamp(uuid) timestamptz", unary(uuidTimestamp)),
	}
}

func generating(generate func() (uuid.UUID, error)) Func {
	return func(*Context, []value.Value) (value.Value, error) {
		id, err := generate()
		if err != nil {
			return null, sqlerr.Wrap(err, sqlerr.IOError, "could not generate a UUID")
		}
		return value.NewUUID(id), nil
	}
}

func uuidVersion(v value.Value) (value.Value, error) {
	if id := uuid.UUID(v.UUID()); id.Variant() == uuid.RFC4122 {
		return intResult(int(id.Version()))
	}
	return null, nil
}

func uuidTimestamp(v value.Value) (value.Value, error) {
	if id := uuid.UUID(v.UUID()); id.Variant() == uuid.RFC4122 && (id.Version() == 1 || id.Version() == 7) {
		return value.TimestampTZOf(time.Unix(id.Time().UnixTime()))
	}
	return null, nil
}
