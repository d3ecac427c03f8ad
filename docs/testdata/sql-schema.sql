CREATE TABLE customers (id BIGINT PRIMARY KEY);
CREATE TABLE users (email TEXT, deleted_at TIMESTAMP);
