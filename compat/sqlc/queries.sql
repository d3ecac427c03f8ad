-- name: Pack :one
INSERT INTO parcel (tracking, postage, labels, customs, note) VALUES ($1, $2, $3, $4, $5) RETURNING *;

-- name: Send :execrows
UPDATE parcel SET stage = 'sent', sent_at = @sent_at::timestamptz WHERE id = ANY(@ids::bigint[]);

-- name: Search :many
SELECT * FROM parcel
WHERE stage = $1 AND (sqlc.narg(note)::text IS NULL OR note = sqlc.narg(note))
ORDER BY id LIMIT $2 OFFSET $3;

-- name: Totals :one
SELECT count(*), sum(postage)::text AS postage FROM parcel;
