package main

func Example() {
	main()
	// Output:
	// still to do: resize
}
