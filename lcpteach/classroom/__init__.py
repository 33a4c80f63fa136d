"""Running a course: the command line, the student's copy, the save hook, exports and marking."""
