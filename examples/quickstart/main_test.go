package main

func Example() {
	main()
	// Output:
	// overdraft refused by account_balance_check
	// rent 899.80
	// savings 0.30
}
