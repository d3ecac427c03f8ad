package main

func Example() {
	main()
	// Output: 200 sold, 300 left
}
