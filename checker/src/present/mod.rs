//! Reports in words and tables, shared by the command line and the server.
