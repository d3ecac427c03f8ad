package main

func Example() {
	main()
	// Output:
	// duplicate: true
	// roof: fig, 140 cm
	// roof: thyme, 10 cm
}
