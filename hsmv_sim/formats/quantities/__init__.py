"""The quantities that users' files hold, and how a column or a variable is known for one."""
