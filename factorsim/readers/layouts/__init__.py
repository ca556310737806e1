"""Where the names, the periods and the values are among a sheet's rows, one module for each arrangement."""
