"""Find what is wrong or doubtful in a file, and mend what can be mended safely."""
