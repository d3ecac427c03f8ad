CREATE TYPE stage AS ENUM ('packed', 'sent');

CREATE TABLE parcel (
    id       BIGSERIAL PRIMARY KEY,
    tracking UUID NOT NULL UNIQUE,
    stage    stage NOT NULL DEFAULT 'packed',
    postage  NUMERIC(6,2) NOT NULL,
    labels   TEXT[] NOT NULL,
    customs  JSONB NOT NULL,
    note     TEXT,
    sent_at  TIMESTAMPTZ
);
