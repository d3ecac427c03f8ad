package workloads

import (
	"fmt"
	"strconv"
	"time"

	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/solidgo/solidgo/benchmarks/harness"
	"github.com/solidgo/solidgo/gormsolid"
)

func init() {
	register(200,
		&harness.Workload{Name: "gorm_create", Start: withGORM(gormCreate)},
		&harness.Workload{Name: "gorm_find", Start: withGORM(gormFind)},
		&harness.Workload{Name: "gorm_preload", Start: withGORM(gormPreload)})
}

type shopper struct {
	gorm.Model
	Name      string `gorm:"uniqueIndex"`
	Purchases []purchase
}

type purchase struct {
	ID        uint
	ShopperID uint `gorm:"index"`
	Cents     uint
	CreatedAt time.Time
}

const purchasesEach, shoppersPerPage = 5, 20

func shopperName(id uint) string { return "shopper " + strconv.Itoa(int(id)) }

// newShopper returns the shopper who is to get that id.
func newShopper(id uint) shopper {
	s := shopper{Name: shopperName(id), Purchases: make([]purchase, purchasesEach)}
	for i := range s.Purchases {
		s.Purchases[i].Cents = id
	}
	return s
}

func (s *shopper) check(id uint, purchases int) error {
	right := s.ID == id && s.Name == shopperName(id) && !s.CreatedAt.IsZero() && len(s.Purchases) == purchases
	for _, p := range s.Purchases {
		right = right && p.ShopperID == id && p.Cents == id
	}
	if !right {
		return fmt.Errorf("shopper %d is %+v", id, *s)
	}
	return nil
}

// withGORM migrates and fills the tables through each engine's own dialector, with GORM's default settings.
func withGORM(round func(s *harness.Session, db *gorm.DB, shoppers uint) func() error) func(*harness.Session) (func() error, error) {
	return func(s *harness.Session) (func() error, error) {
		dialector := gormsolid.New(s.DB)
		if harness.IsSQLite(s.Engine) {
			dialector = sqlite.New(sqlite.Config{Conn: s.DB})
		}
		db, err := gorm.Open(dialector, &gorm.Config{Logger: logger.Discard})
		if err != nil {
			return nil, err
		}
		if err := db.AutoMigrate(&shopper{}, &purchase{}); err != nil {
			return nil, err
		}
		shoppers := make([]shopper, max(shoppersPerPage, s.Rows.Of(20_000)))
		for i := range shoppers {
			shoppers[i] = newShopper(uint(i + 1))
		}
		return round(s, db, uint(len(shoppers))), db.CreateInBatches(shoppers, 100).Error
	}
}

// timeEach times an operation that checks its own answer, which costs little beside GORM's reflection.
func timeEach(s *harness.Session, ops int, do func() error) error {
	return s.Time(ops, func() error { return inParallel(1, ops, func(_, _ int) error { return do() }) })
}

func gormCreate(s *harness.Session, db *gorm.DB, shoppers uint) func() error {
	return func() error {
		err := timeEach(s, s.Ops.Of(2_000), func() error {
			shoppers++
			created := newShopper(shoppers)
			if err := db.Create(&created).Error; err != nil {
				return err
			}
			return created.check(shoppers, purchasesEach)
		})
		if err != nil {
			return err
		}
		return s.Check(func() error {
			return expect(s.DB, "SELECT count(*) FROM purchases JOIN shoppers ON shoppers.id = shopper_id AND cents = shopper_id", shoppers*purchasesEach)
		})
	}
}

func gormFind(s *harness.Session, db *gorm.DB, shoppers uint) func() error {
	random := newRandom()
	return func() error {
		return timeEach(s, s.Ops.Of(10_000), func() error {
			var found shopper
			id := 1 + random.UintN(shoppers)
			if err := db.First(&found, id).Error; err != nil {
				return err
			}
			return found.check(id, 0)
		})
	}
}

func gormPreload(s *harness.Session, db *gorm.DB, shoppers uint) func() error {
	random := newRandom()
	return func() error {
		return timeEach(s, s.Ops.Of(500), func() error {
			var page []shopper
			first := 1 + random.UintN(shoppers-shoppersPerPage+1)
			if err := db.Preload("Purchases").Where("id >= ?", first).Order("id").Limit(shoppersPerPage).Find(&page).Error; err != nil {
				return err
			}
			if len(page) != shoppersPerPage {
				return fmt.Errorf("got a page of %d shoppers", len(page))
			}
			for i := range page {
				if err := page[i].check(first+uint(i), purchasesEach); err != nil {
					return err
				}
			}
			return nil
		})
	}
}
