CREATE TABLE book (title TEXT, shelf INT);
