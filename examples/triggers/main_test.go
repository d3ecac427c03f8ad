package main

func Example() {
	main()
	// Output:
	// refused: MUG would cost less than 1.00
	// KETTLE 30.00 to 28.00
	// MUG 4.00 to 2.00
}
