package main

func Example() {
	main()
	// Output:
	// booked brass, 1 left
	// no room at strings (in procedure "book", line 6)
	// brass #
	// strings ##
}
