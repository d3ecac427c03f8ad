package main

func Example() {
	main()
	// Output:
	// running_low: 2 of flour left
}
