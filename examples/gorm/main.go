// Gorm migrates two models, saves them together, and loads them with their association.
package main

import (
	"errors"
	"fmt"
	"log"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/solidgo/solidgo/gormsolid"
)

type Garden struct {
	ID     uint
	Name   string `gorm:"unique"`
	Plants []Plant
}

type Plant struct {
	ID       uint
	GardenID uint
	Species  string
	HeightCM int `gorm:"default:10"`
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	db, err := gorm.Open(gormsolid.Open(":memory:"), &gorm.Config{TranslateError: true, Logger: logger.Discard})
	if err != nil {
		return err
	}
	pool, err := db.DB()
	if err != nil {
		return err
	}
	defer pool.Close()

	if err := db.AutoMigrate(&Garden{}, &Plant{}); err != nil {
		return err
	}
	roof := Garden{Name: "roof", Plants: []Plant{{Species: "thyme"}, {Species: "fig", HeightCM: 140}}}
	if err := db.Create(&roof).Error; err != nil {
		return err
	}
	err = db.Create(&Garden{Name: "roof"}).Error
	fmt.Println("duplicate:", errors.Is(err, gorm.ErrDuplicatedKey))

	var garden Garden
	bySpecies := func(db *gorm.DB) *gorm.DB { return db.Order("species") }
	if err := db.Preload("Plants", bySpecies).First(&garden, "name = ?", "roof").Error; err != nil {
		return err
	}
	for _, plant := range garden.Plants {
		fmt.Printf("%s: %s, %d cm\n", garden.Name, plant.Species, plant.HeightCM)
	}
	return nil
}
