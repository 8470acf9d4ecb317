"""The paper's definitions, checks and algorithms, on an instance that a user wrote down."""
