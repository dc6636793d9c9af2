"""Turns an XML schema into OWL, by the rules of the timetable paper's section 6.2."""
