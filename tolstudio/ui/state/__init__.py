"""The open project, its live results and the jobs that compute them. There are no widgets here."""
