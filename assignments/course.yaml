# The version of this folder's layout. Each folder beside this file is an assignment.
version: 1
