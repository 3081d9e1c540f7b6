"""Plan or dispatch -> terminal, JSON, CSV, workbook, Resgrid, NERIS, HTML."""
