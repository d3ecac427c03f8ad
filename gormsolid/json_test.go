package gormsolid_test

import (
	"testing"

	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestUpdatesFromAMapEncodeJSON(t *testing.T) {
	type size struct{ Width, Height int }
	type Poster struct {
		ID     uint
		Labels map[string]string `gorm:"serializer:json;type:jsonb"`
		Size   size              `gorm:"serializer:json;type:json"`
	}
	db := open(t, &Poster{})
	must.Succeed(t, db.Create(&Poster{}).Error)
	want := Poster{1, map[string]string{"hall": "north"}, size{30, 40}}
	must.Succeed(t, db.Table("posters").Where("id = 1").Updates(map[string]any{"size": size{1, 2}}).Error)
	must.Succeed(t, db.Model(&Poster{ID: 1}).Updates(map[string]any{"labels": want.Labels, "size": want.Size}).Error)
	var got Poster
	must.Succeed(t, db.First(&got).Error)
	equal(t, got, want)
}
