<?xml-model href="order.xsd"?>
<order>
  <customer>
    <name>Ash</name>
    <phone>1</phone>
    <account>2</account>
  </customer>
  <note/>
  <note/>
</order>
