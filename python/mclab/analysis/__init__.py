"""What is wrong with a received signal, and what each fault costs."""
