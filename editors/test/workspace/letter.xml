<letter/>
